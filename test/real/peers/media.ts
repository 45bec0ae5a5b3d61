import { execFileSync } from 'node:child_process';
import { truncateSync, writeFileSync } from 'node:fs';
import { wav } from '../../support/ir-signals.ts';

export const picture = (colour, format = 'jpg') =>
  execFileSync('convert', ['-size', '320x240', `xc:${colour}`, `${format}:-`]);

/** Hours of silence, in a file with a hole: Kodi's null sink plays some 35 times too fast. */
export function silence(path, { hours = 3, title = undefined } = {}) {
  const bytes = hours * 3600 * 16_000;
  const name = Buffer.from(`${title}\0${title?.length % 2 ? '' : '\0'}`);
  const size = (length) => Buffer.from(Uint32Array.of(length).buffer);
  const tags = title
    ? [Buffer.from('LIST'), size(name.length + 12), Buffer.from('INFOINAM'), size(name.length), name]
    : [];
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
