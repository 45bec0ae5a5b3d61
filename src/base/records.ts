/** Cuts a stream into records of one size, wherever its chunks end. The buffer is not the callback's to keep. */
export function splitRecords(size: number, onRecord: (bytes: Buffer, offset: number) => void): (chunk: Buffer) => void {
  let rest = Buffer.alloc(0);
  return (chunk) => {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    let at = 0;
    for (; at + size <= bytes.length; at += size) onRecord(bytes, at);
    if (at < bytes.length || rest.length > 0) rest = Buffer.from(bytes.subarray(at));
  };
}
