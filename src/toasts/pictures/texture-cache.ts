import type { Clock, Timer } from '../../base/clock.ts';
import { listAt, valueAt } from '../../base/values.ts';
import type { Kodi } from '../../kodi/kodi.ts';
import { PICTURE_MARK, type ServedPicture } from './server.ts';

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

/** Kodi fetches a picture in the background, and caches it a little later. */
const LINGER = 3000;

/** Keeps served pictures until their toasts are over, then takes them off the server and out of Kodi's cache. */
export function keepPictures(kodi: Kodi, clock: Clock, onEnd: (picture: ServedPicture, wasFetched: boolean) => void) {
  const kept = new Map<ServedPicture, Timer>();

  function keep(picture: ServedPicture, ms: number, isCutShort = false): void {
    let wasFetched = false;
    void picture.read.then(() => {
      wasFetched = true;
    });
    function expire(): void {
      picture.remove();
      kept.delete(picture);
      if (wasFetched || !isCutShort) onEnd(picture, wasFetched);
      sweepTextures(kodi, () => [...kept.keys()].map(({ url }) => url)).catch(() => {});
    }
    kept.set(picture, clock.after(ms + LINGER, expire));
  }

  return {
    keep,
    /** Its toast has ended early. */
    shorten(picture: ServedPicture): void {
      kept.get(picture)?.cancel();
      if (kept.has(picture)) keep(picture, 0, true);
    },
    stop(): void {
      for (const [picture, timer] of kept) {
        timer.cancel();
        picture.remove();
      }
    },
  };
}
