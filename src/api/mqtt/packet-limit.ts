const PUBLISH = 3;
/** Stands in for the topic of a message that was too large. Its payload is the real topic. No broker sends on it. */
export const TOO_LARGE = '$kodi-bridge/too-large';

function lengthBytes(length: number): number[] {
  return length < 128 ? [length] : [(length & 127) | 128, ...lengthBytes(length >> 7)];
}

/** The sizes of a packet's fixed header and of the rest. Undefined while the header is not whole. */
function readHeader(bytes: Buffer): { size: number; rest: number } | undefined {
  let rest = 0;
  for (let at = 1; at < Math.min(bytes.length, 5); at++) {
    const byte = bytes.readUInt8(at);
    rest += (byte & 127) * 128 ** (at - 1);
    if (byte < 128) return { size: at + 1, rest };
  }
  if (bytes.length >= 5) throw new Error('it does not speak MQTT');
  return undefined;
}

/**
 * Filters the bytes from an MQTT 3.1.1 broker. A message of over `limit` bytes is skipped as it arrives, and a small one
 * on TOO_LARGE takes its place, so that it is still acknowledged. Throws for any other packet of that size.
 */
export function limitPackets(limit: number): (chunk: Buffer) => Buffer {
  let head: Buffer = Buffer.alloc(0);
  /** What is left of the current packet. */
  let [toPass, toSkip] = [0, 0];

  function standIn(bytes: Buffer, start: number): Buffer | undefined {
    const first = bytes.readUInt8(0);
    if (first >> 4 !== PUBLISH) throw new Error('it sent a packet that is far too large');
    if (bytes.length < start + 2) return undefined;
    const topicEnd = start + 2 + bytes.readUInt16BE(start);
    const idEnd = topicEnd + (first & 0b110 ? 2 : 0);
    if (bytes.length < idEnd) return undefined;
    const body = Buffer.concat([
      Buffer.of(0, TOO_LARGE.length),
      Buffer.from(TOO_LARGE),
      bytes.subarray(topicEnd, idEnd),
      bytes.subarray(start + 2, topicEnd),
    ]);
    return Buffer.concat([Buffer.of(first, ...lengthBytes(body.length)), body]);
  }

  return (chunk) => {
    const out: Buffer[] = [];
    let bytes = head.length > 0 ? Buffer.concat([head, chunk]) : chunk;
    while (bytes.length > 0) {
      if (toPass + toSkip === 0) {
        const header = readHeader(bytes);
        if (!header) break;
        if (header.rest <= limit) toPass = header.size + header.rest;
        else {
          const small = standIn(bytes, header.size);
          if (!small) break;
          out.push(small);
          toSkip = header.size + header.rest;
        }
      }
      const count = Math.min(toPass + toSkip, bytes.length);
      if (toPass > 0) out.push(bytes.subarray(0, count));
      [toPass, toSkip] = [Math.max(toPass - count, 0), Math.max(toSkip - count, 0)];
      bytes = bytes.subarray(count);
    }
    head = Buffer.from(bytes);
    return out.length === 1 ? (out[0] as Buffer) : Buffer.concat(out);
  };
}
