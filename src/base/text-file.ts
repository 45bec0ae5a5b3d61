import { isUtf8 } from 'node:buffer';
import { closeSync, constants, fstatSync, openSync, readFileSync } from 'node:fs';

export const MAX_TEXT_FILE = 2 * 1024 * 1024;

/** Windows-1252's use of the bytes 0x80 to 0x9f; elsewhere it is Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function decode(bytes: Buffer): string {
  const even = () => Buffer.from(bytes.subarray(0, bytes.length & ~1));
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return even().toString('utf16le');
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return even().swap16().toString('utf16le');
  if (isUtf8(bytes)) return bytes.toString();
  const text = bytes.toString('latin1').replace(/^\xef\xbb\xbf/, '');
  return text.replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252.charAt(c.charCodeAt(0) - 0x80));
}

/** Text as people save it (UTF-8, UTF-16, Latin-1; any BOM; any line end), with `\n` between lines. */
export function decodeText(bytes: Buffer): string {
  return decode(bytes)
    .replace(/^\ufeff+/, '')
    .replace(/\r\n?/g, '\n')
    .replace(/\cZ\n?$/, '');
}

/** Reads a regular file of at most `limit` bytes. It never blocks on a FIFO or a device. */
export function readLimited(path: string, limit: number): Buffer {
  const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const stats = fstatSync(fd);
    if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
    if (stats.size > limit) throw new Error(`it is larger than the limit of ${limit / 1024 / 1024} MB`);
    return readFileSync(fd);
  } finally {
    closeSync(fd);
  }
}

export const readText = (path: string): string => decodeText(readLimited(path, MAX_TEXT_FILE));
