// Keys that cross a network: from the web page, a script, or a bridge in another room.
import { type Clock, createAlarm, type Timer } from '../base/clock.ts';
import { EXACT, type Key, type KeyDown, type KeyEvent, type KeyUp } from '../base/key.ts';
import type { KeyRequest } from '../events/requests.ts';

/** A sender renews a held key this often. */
const RENEW_EVERY = 200;
/** Repeats stop this long after the last renewal, and the key lets go after LOST_AFTER. */
const TRUST = 400;
const LOST_AFTER = 1200;
const MAX_HELD = 16;

interface Held {
  key: Key;
  /** What to add to a time on the sender's clock. */
  offset: number;
  timer: Timer;
}

/** Turns requests into clean presses. A sender that goes away leaves no key down. */
export function receiveKeys(clock: Clock, door: string, emit: (event: KeyEvent) => void) {
  const held = new Map<string, Held>();
  const timeOut = (id: string) => clock.after(LOST_AFTER, () => release(id, 'lost'));

  /** How long a key was held goes by the sender's clock, so that the network cannot make a hold of a tap. */
  function timeOf({ offset }: Held, sent: number | undefined): number {
    const at = (sent ?? Number.NaN) + offset;
    return Math.abs(at - clock.now()) < LOST_AFTER ? at : clock.now();
  }

  function release(id: string, cause: KeyUp['cause'], sent?: number): void {
    const press = held.get(id);
    if (!press) return;
    press.timer.cancel();
    held.delete(id);
    emit({ ...press.key, phase: 'up', at: timeOf(press, sent), cause });
  }

  return {
    hear(request: KeyRequest): void {
      const { phase, remote = door, trust, strength, alias, button, chain } = request;
      const id = request.key.toLowerCase();
      const press = held.get(id);
      if (phase === 'up') return release(id, request.cause ?? 'release', request.at);
      if (phase === 'repeat') {
        if (!press) return;
        press.timer.cancel();
        press.timer = timeOut(id);
        return emit({ ...press.key, phase, at: timeOf(press, request.at), strength });
      }
      release(id, 'silence');
      if (held.size >= MAX_HELD) return;
      // Bridges of version 1.0.0 give no kind, and `trust` only for a remote.
      const kind = request.kind ?? (trust === undefined ? 'client' : 'remote');
      const [key, at] = [{ key: request.key, remote, kind, alias, button, chain }, clock.now()];
      held.set(id, { key, offset: at - (request.at ?? Number.NaN), timer: timeOut(id) });
      emit({ ...key, phase: 'down', at, trust: phase === 'tap' ? EXACT : (trust ?? TRUST), strength });
      if (phase === 'tap') release(id, 'release');
    },
    stop(): void {
      for (const id of held.keys()) release(id, 'lost');
    },
  };
}

/** Passes a device's keys on as requests, so that the keymaps of the far bridge decide on holds and repeats. */
export function forwardKeys(
  clock: Clock,
  from: string,
  send: (request: KeyRequest) => void,
): (event: KeyEvent) => void {
  /** Keys from a source that says nothing between down and up, or, for a stick, far too much. */
  const renewed = new Map<string, KeyDown>();
  const alarm = createAlarm(clock);

  function renew(): void {
    for (const { key, remote, strength } of renewed.values())
      send({ key, remote, phase: 'repeat', at: clock.now(), strength, from });
    if (renewed.size > 0) alarm.set(RENEW_EVERY, renew);
  }

  return (event) => {
    const press = renewed.get(event.key);
    if (event.phase === 'down' && event.trust === EXACT) {
      send({ ...event, trust: undefined, from });
      if (renewed.set(event.key, { ...event }).size === 1) alarm.set(RENEW_EVERY, renew);
    } else if (event.phase === 'repeat' && press) press.strength = event.strength;
    else {
      send({ ...event, from });
      if (event.phase === 'up' && renewed.delete(event.key) && renewed.size === 0) alarm.cancel();
    }
  };
}
