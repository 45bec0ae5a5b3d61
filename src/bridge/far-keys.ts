// Keys that cross a network: from the web page, a script, or a bridge in another room.
import { type Clock, createAlarm, type Timer } from '../base/clock.ts';
import { EXACT, type KeyEvent, type KeyUp } from '../base/key.ts';
import type { KeyRequest } from '../events/requests.ts';

/** A sender renews a held key this often. */
const RENEW_EVERY = 200;
/** Repeats stop this long after the last renewal, and the key lets go after LOST_AFTER. */
const TRUST = 400;
const LOST_AFTER = 1200;
const MAX_HELD = 16;

/** Turns requests into clean presses. A sender that goes away leaves no key down. */
export function receiveKeys(clock: Clock, door: string, emit: (event: KeyEvent) => void) {
  const held = new Map<string, { remote: string; timer: Timer }>();

  function release(key: string, cause: KeyUp['cause']): void {
    const press = held.get(key);
    if (!press) return;
    press.timer.cancel();
    held.delete(key);
    emit({ phase: 'up', key, remote: press.remote, cause });
  }

  function keep(key: string, remote: string): void {
    held.get(key)?.timer.cancel();
    held.set(key, { remote, timer: clock.after(LOST_AFTER, () => release(key, 'lost')) });
  }

  return {
    hear({ key, phase, remote = door, trust, cause }: KeyRequest): void {
      if (phase === 'up') return release(key, cause ?? 'release');
      if (phase === 'repeat') {
        if (!held.has(key)) return;
        keep(key, remote);
        return emit({ phase, key, remote });
      }
      release(key, 'silence');
      if (held.size >= MAX_HELD) return;
      keep(key, remote);
      emit({ phase: 'down', key, remote, trust: phase === 'tap' ? EXACT : (trust ?? TRUST) });
      if (phase === 'tap') release(key, 'release');
    },
    stop(): void {
      for (const key of held.keys()) release(key, 'lost');
    },
  };
}

/** Passes a device's keys on as requests, so that the keymaps of the far bridge decide on holds and repeats. */
export function forwardKeys(clock: Clock, send: (request: KeyRequest) => void): (event: KeyEvent) => void {
  /** Keys from a source that says nothing between down and up. */
  const quiet = new Map<string, string>();
  const alarm = createAlarm(clock);

  function renew(): void {
    for (const [key, remote] of quiet) send({ key, remote, phase: 'repeat' });
    if (quiet.size > 0) alarm.set(RENEW_EVERY, renew);
  }

  return (event) => {
    const { key, remote, phase } = event;
    if (event.phase === 'down') {
      send({ key, remote, phase, trust: event.trust === EXACT ? undefined : event.trust });
      if (event.trust === EXACT && quiet.set(key, remote).size === 1) alarm.set(RENEW_EVERY, renew);
    } else if (event.phase === 'up') {
      send({ key, remote, phase, cause: event.cause });
      if (quiet.delete(key) && quiet.size === 0) alarm.cancel();
    } else if (!quiet.has(key)) send({ key, remote, phase });
  };
}
