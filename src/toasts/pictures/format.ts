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

/** A phone's photo can begin with megabytes of previews, in a hundred segments. */
const MAX_SEGMENTS = 5000;
const Marker = { Fill: 0xff, Exif: 0xe1, Sizes: [0xc0, 0xc1, 0xc2] };
/** These have no length, and nothing in them. */
const isBare = (marker: number) => marker <= 1 || marker === Marker.Fill || (marker >= 0xd0 && marker <= 0xd8);
const [START, EMPTY_SEGMENT] = [Buffer.of(0xff, 0xd8), Buffer.of(0xff, 0xe0, 0, 2)];

/** A JPEG with only the segments that tell its size. image-size would search a damaged one byte by byte, while keys wait. */
function jpegHeader(bytes: Buffer): Buffer | undefined {
  let exif: Buffer | undefined;
  let at = bytes.indexOf(Marker.Fill, START.length);
  for (let count = 0; at >= 0 && at + 4 <= bytes.length; count++) {
    // Giving up in silence would let a picture of any size through to Kodi.
    if (count === MAX_SEGMENTS) throw new Error(`it is damaged: its size is not in its first ${MAX_SEGMENTS} parts`);
    const marker = bytes.readUInt8(at + 1);
    const segment = bytes.subarray(at, isBare(marker) ? at + 1 : at + 2 + bytes.readUInt16BE(at + 2));
    if (Marker.Sizes.includes(marker)) return Buffer.concat([START, exif ?? EMPTY_SEGMENT, segment]);
    if (marker === Marker.Exif && segment.toString('latin1', 4, 8) === 'Exif') exif ??= segment;
    at = bytes.indexOf(Marker.Fill, at + segment.length);
  }
  return undefined;
}

/** What the picture's header claims. Nothing is decoded. It throws only for one that `checkPicture` refuses. */
export function pictureSize(bytes: Buffer): { width: number; height: number; orientation?: number } | undefined {
  const format = imageFormat(bytes);
  const header = format === 'jpeg' ? jpegHeader(bytes) : format && bytes.subarray(0, HEADER);
  if (!header) return undefined;
  const { imageSize }: typeof import('image-size') = createRequire(import.meta.url)('image-size');
  return attempt(() => imageSize(header));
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
