import { execFileSync } from 'node:child_process';
import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { wav } from '../../support/ir-signals.ts';
import { folderWith } from '../../support/project.ts';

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

/** An hour of grey, with two audio tracks and subtitles. Its sound is short, as that would play too fast. */
export function filmWithTracks() {
  const folder = folderWith({
    'a.srt': '1\n00:00:00,000 --> 00:59:00,000\nHello\n',
  });
  const inputs = '-f lavfi -i color=gray:s=32x18:r=1:d=3600 -f lavfi -i anullsrc=r=8000:cl=mono:d=1 -i a.srt';
  const tracks =
    '-map 0 -map 1 -map 1 -map 2 -metadata:s:a:0 language=eng -metadata:s:a:1 language=ger -metadata:s:s:0 language=fre';
  execFileSync('ffmpeg', [...`-v error ${inputs} ${tracks} -c:v mpeg4 -c:a mp2 -ar 32000`.split(' '), 'The Film.mkv'], {
    cwd: folder,
  });
  return join(folder, 'The Film.mkv');
}
