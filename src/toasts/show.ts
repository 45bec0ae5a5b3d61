import { listAt, valueAt } from '../base/values.ts';
import { MAX_MESSAGE_BYTES } from '../kodi/eventserver/packet.ts';
import type { Icon } from '../kodi/eventserver/packet-payload.ts';
import type { Kodi } from '../kodi/kodi.ts';
import { plainLabel } from '../kodi/plain-label.ts';
import { type ImageFormat, imageFormat } from './pictures/format.ts';
import { PICTURE_MARK, type ServedPicture, type ServePicture } from './pictures/server.ts';
import { clipped, type Toast } from './toast.ts';

/** Kodi refuses less. */
const SHORTEST = 1500;
/** Also the fixed time of an EventServer toast. */
const USUAL_DURATION = 5000;

export interface ShowOptions {
  serve: ServePicture;
  /** The format to declare for an EventServer picture. */
  iconFormat(real: ImageFormat): Icon['format'];
  /** The picture cannot go along. The text still does. */
  onNoPicture(error: unknown): void;
  /** Kodi has fetched a picture. */
  onPicture?(): void;
}

export const routeOf = (kodi: Kodi, toast: Toast) =>
  kodi.settings.rpc_port === false ? 'eventserver' : (toast.via ?? 'rpc');
export const timeOnScreen = (kodi: Kodi, toast: Toast) =>
  routeOf(kodi, toast) === 'rpc' ? Math.max(toast.duration ?? USUAL_DURATION, SHORTEST) : USUAL_DURATION;

function iconOf(bytes: Buffer, { iconFormat, onNoPicture }: ShowOptions): { icon?: Icon } {
  if (bytes.length < MAX_MESSAGE_BYTES - 16_384)
    return { icon: { format: iconFormat(imageFormat(bytes) ?? 'png'), bytes } };
  onNoPicture(new Error('the EventServer takes pictures of up to 1 MB'));
  return {};
}

/** Shows a toast now. Gives its picture as it is served, which the caller must remove. */
export async function showToast(kodi: Kodi, toast: Toast, options: ShowOptions): Promise<ServedPicture | undefined> {
  const text = clipped(toast);
  const [title, message] = [plainLabel(text.title), plainLabel(text.message)];
  const bytes = typeof toast.image === 'string' ? undefined : toast.image;
  await kodi.settled();
  if (routeOf(kodi, toast) === 'eventserver') {
    await kodi.send({ type: 'notification', title, message, ...(bytes && iconOf(bytes, options)) });
    return undefined;
  }
  const facing = kodi.session?.localAddress;
  const served =
    bytes && facing ? await options.serve(bytes, facing).catch((error) => void options.onNoPicture(error)) : undefined;
  try {
    const image = bytes ? served?.url : toast.image;
    // A call that timed out could still show, and then show again. So this waits for as long as a Kodi may be frozen.
    const params = { title, message, image, displaytime: timeOnScreen(kodi, toast) };
    await kodi.call('GUI.ShowNotification', params, { timeout: 600_000, keepsConnection: true });
    return served;
  } catch (error) {
    served?.remove();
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
