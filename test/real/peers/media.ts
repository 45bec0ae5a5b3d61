import { execFileSync } from 'node:child_process';
import { truncateSync, writeFileSync } from 'node:fs';
import { wav } from '../../support/ir-signals.ts';

export const picture = (colour, format = 'jpg', size = '320x240') =>
  execFileSync('convert', ['-size', size, `xc:${colour}`, `${format}:-`]);

/** An ID3v2.3 tag of 128 bytes. */
function id3(texts) {
  const frames = Object.entries(texts).map(
    ([id, text]) => `${id}\0\0\0${String.fromCharCode(text.length + 1)}\0\0\0${text}`,
  );
  return Buffer.from(`ID3\x03\0\0\0\0\0\x76${frames.join('')}`.padEnd(128, '\0'), 'latin1');
}

/** Hours of silence, in a file with a hole: Kodi's null sink plays some 35 times too fast. */
export function silence(path, { hours = 3, title = undefined } = {}) {
  const bytes = hours * 3600 * 16_000;
  const size = (length) => Buffer.from(Uint32Array.of(length).buffer);
  const tags = title ? [Buffer.from('id3 '), size(128), id3({ TIT2: title, TPE1: 'The Examples', TALB: 'Tests' })] : [];
  const header = Buffer.concat([
    wav(new Int16Array(), 8000).subarray(0, 36),
    ...tags,
    Buffer.from('data'),
    size(bytes),
  ]);
  header.writeUInt32LE(header.length - 8 + bytes, 4);
  writeFileSync(path, header);
  truncateSync(path, header.length + bytes);
  return path;
}
