import { type ImageFormat, imageFormat } from '../base/image.ts';
import { plainLabel } from '../base/plain-text.ts';
import { PICTURE_MARK, type Shelf, type Shelved } from '../base/shelf.ts';
import { listAt, valueAt } from '../base/values.ts';
import type { Kodi } from './kodi.ts';
import { type Icon, MAX_MESSAGE_BYTES } from './packet.ts';

/** Kodi refuses less. */
const SHORTEST = 1500;
/** Also the fixed time of an EventServer toast. */
const USUAL_DURATION = 5000;
export const MAX_TITLE = 200;
export const MAX_TEXT = 1000;

export interface Toast {
  title: string;
  message: string;
  /** A picture, or the name of one that Kodi has. */
  image?: Buffer | string | undefined;
  duration?: number | undefined;
  via?: 'rpc' | 'eventserver' | undefined;
}

export interface Showing {
  shelf: Shelf;
  /** The format to declare for an EventServer picture. */
  iconFormat(real: ImageFormat): Icon['format'];
  /** The picture cannot go along. The text still does. */
  onNoPicture(error: unknown): void;
  /** Kodi has fetched a picture. */
  onPicture?(): void;
}

export function clip(text: string, limit: number): string {
  const characters = Array.from(text.slice(0, limit * 2 + 1));
  return characters.length <= limit ? text : `${characters.slice(0, limit - 1).join('')}…`;
}
export const routeOf = (kodi: Kodi, toast: Toast) =>
  kodi.settings.rpc_port === false ? 'eventserver' : (toast.via ?? 'rpc');
export const timeOnScreen = (kodi: Kodi, toast: Toast) =>
  routeOf(kodi, toast) === 'rpc' ? Math.max(toast.duration ?? USUAL_DURATION, SHORTEST) : USUAL_DURATION;

function iconOf(bytes: Buffer, { iconFormat, onNoPicture }: Showing): { icon?: Icon } {
  if (bytes.length < MAX_MESSAGE_BYTES - 16_384)
    return { icon: { format: iconFormat(imageFormat(bytes) ?? 'png'), bytes } };
  onNoPicture(new Error('the EventServer takes pictures of up to 1 MB'));
  return {};
}

/** Shows a toast now. Gives its picture's place on the shelf, which the caller must remove. */
export async function showToast(kodi: Kodi, toast: Toast, showing: Showing): Promise<Shelved | undefined> {
  const title = plainLabel(clip(toast.title, MAX_TITLE));
  const message = plainLabel(clip(toast.message, MAX_TEXT));
  const bytes = typeof toast.image === 'string' ? undefined : toast.image;
  await kodi.settled();
  if (routeOf(kodi, toast) === 'eventserver') {
    await kodi.send({ type: 'notification', title, message, ...(bytes && iconOf(bytes, showing)) });
    return undefined;
  }
  const facing = kodi.session?.localAddress;
  const shelved =
    bytes && facing ? await showing.shelf(bytes, facing).catch((error) => void showing.onNoPicture(error)) : undefined;
  try {
    const image = bytes ? shelved?.url : toast.image;
    // A call that timed out could still show, and then show again. So this waits for as long as a Kodi may be frozen.
    const params = { title, message, image, displaytime: timeOnScreen(kodi, toast) };
    await kodi.call('GUI.ShowNotification', params, { timeout: 600_000, keepsConnection: true });
    return shelved;
  } catch (error) {
    shelved?.remove();
    throw error;
  }
}

/** Kodi caches every picture for good. This removes ours, but for those at the URLs in `keep`. */
export async function sweepTextures(kodi: Kodi, keep: () => readonly string[]): Promise<void> {
  const filter = { field: 'url', operator: 'contains', value: PICTURE_MARK };
  for (const texture of listAt(await kodi.call('Textures.GetTextures', { properties: ['url'], filter }), 'textures')) {
    const url = String(valueAt(texture, 'url'));
    // Kodi gives the URL escaped and wrapped in image://, so only its plain parts can be compared.
    if (!url.includes(PICTURE_MARK) || keep().some((kept) => url.includes(kept.slice(kept.lastIndexOf('/') + 1))))
      continue;
    await kodi.call('Textures.RemoveTexture', { textureid: valueAt(texture, 'textureid') });
  }
}
