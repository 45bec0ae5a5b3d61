import { createRequire } from 'node:module';
import { attempt } from '../../base/errors.ts';

export const MAX_PICTURE = 5 * 1024 * 1024;

export type ImageFormat = 'jpeg' | 'png' | 'gif' | 'webp';

/** Goes by the bytes: a camera that wants a login often answers 200 with a web page. */
export function imageFormat(bytes: Buffer): ImageFormat | undefined {
  const head = bytes.toString('latin1', 0, 12);
  if (head.startsWith('\xff\xd8\xff')) return 'jpeg';
  if (head.startsWith('\x89PNG')) return 'png';
  if (/^GIF8[79]a/.test(head)) return 'gif';
  return head.startsWith('RIFF') && head.endsWith('WEBP') ? 'webp' : undefined;
}

/** An 8K picture has 33 million pixels. */
export const MAX_PIXELS = 36_000_000;
const MAX_SIDE = 16_384;
/** The size stands near the start. Reading no further bounds the time that a damaged file can take. */
const HEADER = 256 * 1024;

/** What the picture's header claims. Nothing is decoded. */
export function pictureSize(bytes: Buffer): { width: number; height: number; orientation?: number } | undefined {
  const { imageSize }: typeof import('image-size') = createRequire(import.meta.url)('image-size');
  const sizeIn = (part: Buffer) => attempt(() => imageSize(part));
  if (imageFormat(bytes) !== 'jpeg') return imageFormat(bytes) && sizeIn(bytes.subarray(0, HEADER));
  // A phone's photo can begin with megabytes of previews, in segments of their own. The last of them is kept.
  let [last, next] = [2, 2];
  while (next + 4 <= bytes.length && bytes[next] === 0xff && bytes.readUInt8(next + 1) >= 0xe0)
    [last, next] = [next, next + 2 + bytes.readUInt16BE(next + 2)];
  return (
    sizeIn(bytes.subarray(0, HEADER)) ??
    sizeIn(Buffer.concat([bytes.subarray(0, 2), bytes.subarray(last, last + HEADER)]))
  );
}

/** Throws for what Kodi cannot be given. */
export function checkPicture(bytes: Buffer): Buffer {
  if (bytes.length > MAX_PICTURE) throw new Error('it is larger than 5 MB');
  if (!imageFormat(bytes)) throw new Error('it is not a JPEG, PNG, GIF or WebP picture');
  const { width = 0, height = 0 } = pictureSize(bytes) ?? {};
  if (width * height > MAX_PIXELS || Math.max(width, height) > MAX_SIDE)
    throw new Error(`it claims to be ${width} by ${height} pixels, and the limit is 36 million, or ${MAX_SIDE} a side`);
  return bytes;
}
