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
