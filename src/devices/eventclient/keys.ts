import type { Clock, Timer } from '../../base/clock.ts';
import { BUTTON, type Message } from '../../kodi/eventserver/packet-payload.ts';
import { createPad } from '../gamepad.ts';
import type { Key, KeyEvent } from '../key.ts';
import type { EventClientSettings } from './definition.ts';

type Button = Extract<Message, { type: 'button' }>;
const MAX_NAME = 100;

function keyOf({ map, name, code, flags }: Button, device: string): Omit<Key, 'kind'> | undefined {
  const id = flags & BUTTON.byName ? name : String(code);
  if (id === '' || id.length > MAX_NAME || map.length > MAX_NAME) return undefined;
  const numbered = /^\d+$/.test(id);
  const joystick = /^JS\d*:(.*)$/.exec(map);
  if (joystick) return { key: numbered ? `button${id}` : id, remote: joystick[1] || device };
  if (map.startsWith('LI:')) return { key: id, remote: map.slice(3) };
  if (map.startsWith('CC:'))
    return { key: numbered ? `button${id}` : id, remote: map.slice(3), button: { map, name: id } };
  if (flags & BUTTON.byName && /^(KB|XG|R1|R2)$/.test(map))
    return { key: id, remote: map, button: { map, name: id.toLowerCase() } };
  return { key: numbered ? `code${id}` : id, remote: map || device };
}

/** Turns the buttons of EventServer clients into clean presses. */
export function readClientKeys(
  clock: Clock,
  settings: EventClientSettings,
  device: string,
  emit: (event: KeyEvent) => void,
) {
  const held = new Map<string, { client: string; queued: boolean; timer: Timer }>();
  const pad = createPad(
    clock,
    settings.dead_zone,
    (event) => {
      if (event.phase === 'up') {
        held.get(event.key)?.timer.cancel();
        held.delete(event.key);
      }
      emit(event);
    },
    'client',
  );

  /** A client that dies while it holds a button never says so. */
  function watch(key: string, client: string, queued: boolean): void {
    if (!pad.isHeld(key)) return;
    held.get(key)?.timer.cancel();
    held.set(key, { client, queued, timer: clock.after(settings.release_timeout, () => pad.release(key, 'lost')) });
  }

  function releaseOf(client: string, includeQueued: boolean, except?: string): void {
    for (const [key, press] of held) {
      if (press.client === client && key !== except && (includeQueued || !press.queued)) pad.release(key);
    }
  }

  function button(message: Button, client: string): void {
    const { flags, amount, code } = message;
    const key = keyOf(message, device);
    const isDown = (flags & BUTTON.down) !== 0;
    const queued = (flags & BUTTON.queue) !== 0;
    // Without the queue flag a client holds one button at a time, and any up releases it.
    if (!queued) releaseOf(client, false, isDown ? key?.key : undefined);
    if (!key) return;
    if (flags & (BUTTON.axis | BUTTON.singleAxis) && message.map.startsWith('JS')) {
      const share = amount / 0xffff;
      pad.move({ remote: key.remote, number: code }, isDown ? (flags & BUTTON.axis ? share * 2 - 1 : share) : 0);
      for (const sign of '+-') watch(`axis${code}${sign}`, client, queued);
    } else if (isDown) {
      pad.press({ ...key, kind: 'client' });
      if (flags & BUTTON.noRepeat) pad.release(key.key);
      watch(key.key, client, queued);
    } else pad.release(key.key);
  }

  return {
    hear(message: Message, client: string): void {
      if (message.type === 'button') button(message, client);
      else if (message.type === 'bye') releaseOf(client, true);
    },
    reset: pad.releaseAll,
  };
}
