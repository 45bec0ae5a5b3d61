import { systemClock } from '../base/clock.ts';
import type { LinkStatus } from '../base/link.ts';
import { silentLog } from '../base/log.ts';
import { connectKodi, type Kodi, type KodiSettings } from '../kodi/kodi.ts';
import { firstTry } from './first-try.ts';

const CONNECT_WAIT = 4000;

/** Runs `work` once the first try at connecting has ended, and then disconnects. */
export async function withKodi<T>(
  settings: KodiSettings,
  work: (kodi: Kodi, link: LinkStatus) => Promise<T>,
): Promise<T> {
  const { link, tried } = firstTry(settings.name, CONNECT_WAIT);
  const kodi = connectKodi(settings, {
    clock: systemClock,
    log: { ...silentLog, warn: link.down },
    link,
    onDropped: () => {},
  });
  try {
    await tried;
    return await work(kodi, link.status);
  } finally {
    await kodi.stop();
  }
}
