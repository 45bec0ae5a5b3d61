import { type Clock, within } from '../base/clock.ts';
import { valueAt } from '../base/values.ts';
import type { Kodi } from '../kodi/kodi.ts';
import { VIRTUAL_WINDOWS, windowFallback } from '../steps/vocabulary/windows.ts';

/** With no answer in this many ms, the global binding applies. */
const WINDOW_TIMEOUT = 100;

async function query(kodi: Kodi, wanted: readonly number[]): Promise<number | undefined> {
  const id = valueAt(await kodi.call('GUI.GetProperties', { properties: ['currentwindow'] }), 'currentwindow.id');
  if (typeof id !== 'number') return undefined;
  // These depend on the player's state, which takes a frame to ask for, so only ask when it can change the result.
  const virtual = VIRTUAL_WINDOWS.filter(({ over }) => over === id);
  if (
    !virtual.some(
      (window) => wanted.includes(window.id) || (wanted.includes(id) && windowFallback(window.id) === undefined),
    )
  )
    return id;
  const truths = await kodi.call('XBMC.GetInfoBooleans', { booleans: virtual.map(({ condition }) => condition) });
  return virtual.find(({ condition }) => valueAt(truths, condition) === true)?.id ?? id;
}

/** The window that Kodi shows once it has acted on the keys before this one. Undefined at once when it cannot be asked. */
export function askWindow(clock: Clock, kodi: Kodi | undefined, wanted: readonly number[]) {
  if (!kodi?.session || kodi.stalled) return undefined;
  const ask = () => within(clock, WINDOW_TIMEOUT, query(kodi, wanted), undefined).catch(() => undefined);
  return kodi.settled()?.then(ask) ?? ask();
}
