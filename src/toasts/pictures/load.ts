import { readFile, stat } from 'node:fs/promises';
import { type Clock, within } from '../../base/clock.ts';
import { RequestError } from '../../base/errors.ts';
import { imageFormat, MAX_PICTURE } from './format.ts';
import type { Snapshots } from './snapshots.ts';
import type { Picture } from './source.ts';

/** A dead camera holds a toast back for under 2 s. */
const PICTURE_TIMEOUT = 1900;
const MAX_LOADING = 8;

/** `hosts` holds `HOST` or `HOST:PORT`. */
export function isAllowed(url: URL, hosts: readonly string[]): boolean {
  const port = url.port || (url.protocol === 'https:' ? '443' : '80');
  return hosts.some((host) => [url.hostname, `${url.hostname}:${port}`].includes(host.toLowerCase()));
}

/** Throws when a caller's URL leads to a host that the config does not list. */
export function checkAllowed(picture: Picture | undefined, hosts: readonly string[]): void {
  const url = picture?.from === 'url' && !picture.trusted ? new URL(picture.url) : undefined;
  if (url && !isAllowed(url, hosts))
    throw new RequestError(
      403,
      `pictures from ${url.host} are not allowed. List it under pictures.hosts in the config`,
    );
}

async function readPicture(path: string): Promise<Buffer> {
  const stats = await stat(path);
  if (!stats.isFile() || stats.size > MAX_PICTURE) throw new Error('it is not a file of at most 5 MB');
  return readFile(path);
}

/** Gives the bytes of a picture as it is now, or the name of one that Kodi has itself. */
export function createPictureLoader(clock: Clock, hosts: () => readonly string[], snapshots: Snapshots | undefined) {
  let loading = 0;

  async function bytesOf(picture: Exclude<Picture, { from: 'kodi' }>): Promise<Buffer | undefined> {
    if (picture.from === 'bytes') return picture.bytes;
    if (picture.from === 'file') return within(clock, PICTURE_TIMEOUT, readPicture(picture.path), undefined);
    if (picture.from === 'mqtt') return snapshots?.take(picture.topic);
    checkAllowed(picture, hosts());
    const { webRequest } = await import('../../base/net/http-client.ts');
    const mayFollow = (url: URL) =>
      isAllowed(url, hosts()) || (picture.trusted && url.hostname === new URL(picture.url).hostname);
    return webRequest(clock, { url: picture.url, timeout: PICTURE_TIMEOUT, limit: MAX_PICTURE, mayFollow });
  }

  return async (picture: Picture): Promise<Buffer | string> => {
    if (picture.from === 'kodi') return picture.name;
    if (loading >= MAX_LOADING && picture.from !== 'bytes')
      throw new Error(`${MAX_LOADING} other pictures are still loading`);
    loading++;
    const bytes = await bytesOf(picture).finally(() => loading--);
    if (!bytes) throw new Error('nothing came in time');
    if (bytes.length > MAX_PICTURE) throw new Error('it is larger than 5 MB');
    if (!imageFormat(bytes)) throw new Error('it is not a JPEG, PNG, GIF or WebP picture');
    return bytes;
  };
}
