export const MAX_LINE = 4096;
const NEWLINE = 10;

/**
 * Cuts a byte stream into lines, without their line ends. A line past MAX_LINE bytes is dropped as it arrives, and
 * reported once. The chunk is not kept, so the caller may reuse its buffer.
 */
export function splitLines(onLine: (line: string) => void, onTooLong: () => void = () => {}) {
  let partial: Buffer | undefined;
  let skipping = false;

  function tooLong(): void {
    if (!skipping) onTooLong();
    skipping = true;
    partial = undefined;
  }

  return (chunk: Buffer): void => {
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, start)) {
      if ((partial?.length ?? 0) + end - start > MAX_LINE) tooLong();
      if (!skipping) {
        const line = partial
          ? Buffer.concat([partial, chunk.subarray(start, end)]).toString()
          : chunk.toString('utf8', start, end);
        onLine(line.endsWith('\r') ? line.slice(0, -1) : line);
      }
      partial = undefined;
      skipping = false;
      start = end + 1;
      if (start === chunk.length) return;
    }
    if ((partial?.length ?? 0) + chunk.length - start > MAX_LINE) tooLong();
    if (!skipping) partial = Buffer.concat(partial ? [partial, chunk.subarray(start)] : [chunk.subarray(start)]);
  };
}
