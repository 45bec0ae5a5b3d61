// Keys that cross a network: from the web page, a script, or a bridge in another room.

import { type Clock, createAlarm, type Timer } from '../base/clock.ts';
import { EXACT, type Key, type KeyDown, type KeyEvent, type KeyUp, keyFields } from '../devices/key.ts';
import type { KeyInput, OpenInput } from './pipeline.ts';

/** A sender renews a held key this often. */
const RENEW_EVERY = 200;
/** Repeats stop this long after the last renewal, and the key lets go after LOST_AFTER. */
const TRUST = 400;
const LOST_AFTER = 1200;
const MAX_HELD = 16;
/** Senders with gestures of their own. Any more share those of their transport. */
const MAX_SENDERS = 64;

/** A KeyEvent as a caller sends it, who may leave out all but the key. */
export interface KeyRequest extends Partial<Omit<KeyDown, 'phase'>>, Partial<Pick<KeyUp, 'cause'>> {
  key: string;
  /** After `down`, the caller sends `repeat` a few times a second until `up`. Without those, the key lets go. */
  phase: 'tap' | KeyEvent['phase'];
  kodi?: string | undefined;
  /** Names the device of a bridge that forwards. Each has gestures and layers of its own. */
  from?: string | undefined;
}

interface Held {
  key: Key;
  /** What to add to a time on the sender's clock. */
  offset: number;
  timer: Timer;
}

/** Turns requests into clean presses. A sender that goes away leaves no key down. */
export function receiveKeys(clock: Clock, transport: string, emit: (event: KeyEvent) => void) {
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
      const { phase, remote = transport, trust, strength } = request;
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
      const [key, at] = [keyFields({ ...request, remote, kind }), clock.now()];
      held.set(id, { key, offset: at - (request.at ?? Number.NaN), timer: timeOut(id) });
      emit({ ...key, phase: 'down', at, trust: phase === 'tap' ? EXACT : (trust ?? TRUST), strength });
      if (phase === 'tap') release(id, 'release');
    },
    stop(): void {
      for (const id of held.keys()) release(id, 'lost');
    },
  };
}

/** Gives each sender of keys an input of its own. */
export function createSenders(clock: Clock, input: OpenInput) {
  const senders = new Map<string, { kodi: string; opened: KeyInput } & ReturnType<typeof receiveKeys>>();

  function senderFor(transport: string, kodi: string, from: string | undefined): ReturnType<typeof receiveKeys> {
    const id = `${transport}\n${kodi}\n${from ?? ''}`;
    const known = senders.get(id);
    if (known) return known;
    if (from !== undefined && senders.size >= MAX_SENDERS) return senderFor(transport, kodi, undefined);
    const opened = input(transport, () => kodi);
    const sender = { kodi, opened, ...receiveKeys(clock, transport, opened.emit) };
    senders.set(id, sender);
    return sender;
  }

  /** Ends the senders whose Kodi is picked. */
  function drop(which: (kodi: string) => boolean): void {
    for (const [id, { kodi, opened, stop }] of senders) {
      if (!which(kodi)) continue;
      stop();
      opened.stop();
      senders.delete(id);
    }
  }

  return { senderFor, drop };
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
