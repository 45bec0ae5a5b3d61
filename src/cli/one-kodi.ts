import { systemClock, within } from '../base/clock.ts';
import { createLink, type LinkStatus } from '../base/link.ts';
import { silentLog } from '../base/log.ts';
import { connectKodi, type Kodi, type KodiSettings } from '../kodi/kodi.ts';

const CONNECT_WAIT = 4000;

/** Runs `work` once the first try at connecting has ended, well or badly, and then disconnects. */
export async function withKodi<T>(
  settings: KodiSettings,
  work: (kodi: Kodi, link: LinkStatus) => Promise<T>,
): Promise<T> {
  let settle = () => {};
  const tried = new Promise<void>((resolve) => {
    settle = resolve;
  });
  const link = createLink(settings.name, silentLog, () => settle());
  const log = { ...silentLog, warn: link.down };
  const kodi = connectKodi(settings, { clock: systemClock, log, link, onDropped: () => {} });
  try {
    await within(systemClock, CONNECT_WAIT, tried, undefined);
    return await work(kodi, link.status);
  } finally {
    await kodi.stop();
  }
}
