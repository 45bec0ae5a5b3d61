import { parsePicture } from '../../steps/picture-template.ts';

const MAX_URL = 1000;

/** A camera's address as someone types it. Throws the reason why no picture can come from there. */
export function cameraUrl(typed: string): string {
  if (typed.length > MAX_URL) throw new Error(`it has more than ${MAX_URL} letters.`);
  const url = /^\w+:\/\//.test(typed) ? typed : `http://${typed}`;
  parsePicture(url, String);
  if (!/^https?:\/\/[^\s\p{Cc}{}]+$/iu.test(url))
    throw new Error('it has to start with http:// or https://, and cannot have a space, { or }.');
  return url;
}
