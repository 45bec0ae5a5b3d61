import type { Clock } from '../base/clock.ts';

/** The key that woke the machine can still arrive this long after Kodi has said that it is awake. */
const JUST_WOKEN = 2000;
/** A Kodi that stays connected this long after it announced sleep has not gone to sleep. */
const FALLS_ASLEEP_WITHIN = 30_000;

const POWER_COMMAND =
  /^\s*(xbmc\.|system\.)?(suspend|hibernate|shutdown|powerdown)\b|^\s*activatewindow\(\s*shutdownmenu/i;

/** Whether a button, an action or a JSON-RPC method would put Kodi to sleep, or offer to. */
export const isPowerCommand = (name: string) => name === 'power' || name === 'sleep' || POWER_COMMAND.test(name);

/** Follows Kodi into sleep and out of it, so that the key which wakes the machine does not send it back. */
export function followSleep(clock: Clock) {
  let until = Number.NEGATIVE_INFINITY;
  let asleep = false;

  function woke(): void {
    asleep = false;
    until = clock.now() + JUST_WOKEN;
  }

  return {
    isAsleepOrWaking: () => clock.now() < until,
    onSession(session: object | undefined): void {
      asleep &&= clock.now() < until;
      // A sleeping machine drops the connection, and its word of waking comes before there is a new one.
      if (asleep && session) woke();
      else if (asleep) until = Number.POSITIVE_INFINITY;
    },
    onNotification(method: string): void {
      if (method === 'System.OnWake') woke();
      if (method !== 'System.OnSleep') return;
      asleep = true;
      until = clock.now() + FALLS_ASLEEP_WITHIN;
    },
  };
}
