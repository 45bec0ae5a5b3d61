// Where a toast's picture comes from.
import { imageFormat } from '../base/image.ts';
import { Refusal } from '../base/refusal.ts';
import { checkFilter } from '../base/topic.ts';
import { withEscapedLogin } from '../base/url.ts';
import { hasFields, renderTopic, renderUrl, soleValue } from './template.ts';

export type Picture =
  | { from: 'bytes'; bytes: Buffer }
  /** A URL is trusted when the config chose its host. */
  | { from: 'url'; url: string; trusted: boolean }
  | { from: 'file'; path: string }
  | { from: 'mqtt'; topic: string }
  | { from: 'kodi'; name: string };

const ICON = /^(info|warning|error)$/i;
const KODI_PATH = /^(special|image|resource):\/\/|^Default\w+\.png$/;
const isWebUrl = (text: string) => /^https?:\/\//i.test(text);
export const hasFixedHost = (url: string) => /^https?:\/\/[^/?#{}]+([/?]|$)/i.test(url);
export const snapshotFilter = (topic: string) =>
  topic
    .split('/')
    .map((level) => (hasFields(level) ? '+' : level))
    .join('/');

/** Reads `image:` as the owner of the config wrote it. A template stays a `url` until it is filled. */
export function parsePicture(text: string, toPath: (typed: string) => string): Picture {
  if (ICON.test(text)) return { from: 'kodi', name: text.toLowerCase() };
  if (KODI_PATH.test(text) && !hasFields(text)) return { from: 'kodi', name: text };
  if (text.startsWith('mqtt:')) {
    const topic = text.slice(5).trim();
    if (/[+#]/.test(topic)) throw new Error('a snapshot topic has no wildcards. Use a {{field}} of the event.');
    checkFilter(snapshotFilter(topic));
    return { from: 'mqtt', topic };
  }
  if (isWebUrl(text) || /^\{\{[^{}]+\}\}$/.test(text)) {
    const url = withEscapedLogin(text);
    if (!hasFields(url) && !URL.canParse(url))
      throw new Error('this is not a valid URL. In a password, write / as %2F, # as %23 and ? as %3F.');
    return { from: 'url', url, trusted: hasFixedHost(url) };
  }
  if (hasFields(text))
    throw new Error('the path of a file cannot hold a {{field}}, or callers could choose what is read.');
  if (/^\w+:\/\//.test(text)) throw new Error('a picture comes from http://, https://, mqtt:TOPIC or a file.');
  return { from: 'file', path: toPath(text) };
}

/** Reads a picture that a caller sent: never a file, a topic or a path inside Kodi. */
export function callerPicture(value: unknown): Picture | undefined {
  if (value === undefined || value === null || value === '') return undefined;
  const inline = typeof value === 'string' ? /^data:[\w/+.-]*;base64,/i.exec(value) : null;
  const bytes = inline ? Buffer.from(inline.input.slice(inline[0].length), 'base64') : value;
  if (Buffer.isBuffer(bytes)) {
    if (!imageFormat(bytes)) throw new Refusal(415, 'the image is not a JPEG, PNG, GIF or WebP picture');
    return { from: 'bytes', bytes };
  }
  if (typeof value === 'string' && ICON.test(value)) return { from: 'kodi', name: value.toLowerCase() };
  if (typeof value === 'string' && isWebUrl(value) && URL.canParse(value))
    return { from: 'url', url: value, trusted: false };
  throw new Refusal(400, 'image must be an http(s) URL, a data: URL, an upload, or info, warning or error');
}

export function fillPicture(picture: Picture, data: unknown): Picture | undefined {
  if (picture.from === 'mqtt') return { ...picture, topic: renderTopic(picture.topic, data) };
  if (picture.from !== 'url') return picture;
  if (picture.trusted) return { ...picture, url: renderUrl(picture.url, data) };
  return callerPicture(isWebUrl(picture.url) ? renderUrl(picture.url, data) : soleValue(picture.url, data));
}

export function describePicture(picture: Picture): string {
  if (picture.from === 'url') return URL.canParse(picture.url) ? new URL(picture.url).host : 'a URL';
  return picture.from === 'file' ? picture.path : picture.from === 'mqtt' ? `mqtt:${picture.topic}` : 'the upload';
}
