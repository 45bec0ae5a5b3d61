import type { Key, KeyEvent } from '../devices/key.ts';

/** More than any chord has. */
const MAX_TOGETHER = 8;

/** Follows one device's keys. For a key-down, it gives the other keys that are down, if there are any. */
export function followHeldKeys(): (event: KeyEvent) => Key[] | undefined {
  const held = new Map<string, Key>();
  return (event) => {
    if (event.phase !== 'repeat') held.delete(event.key);
    if (event.phase !== 'down') return undefined;
    const others = held.size > 0 ? [...held.values()] : undefined;
    if (held.size < MAX_TOGETHER) held.set(event.key, event);
    return others;
  };
}
