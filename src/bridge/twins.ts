import type { Clock } from '../base/clock.ts';
import { EXACT, type KeyEvent } from '../base/key.ts';

/** Two receivers report one press within this many ms of each other. libcec alone adds 62. */
const TWIN_WITHIN = 100;

/** Passes one of the presses when two devices hear the same remote, and drops the other from its down to its up. */
export function createTwinFilter(clock: Clock): (device: string, event: KeyEvent) => boolean {
  const muted = new Map<string, string>();
  const last = { device: '', key: '', at: 0 };
  return (device, event) => {
    if (event.phase !== 'down') {
      if (muted.size === 0 || muted.get(device) !== event.key) return true;
      if (event.phase === 'up') muted.delete(device);
      return false;
    }
    // Only remotes are heard twice. Two gamepads are two people.
    if (event.trust === EXACT) return true;
    const now = clock.now();
    if (event.key === last.key && device !== last.device && now - last.at < TWIN_WITHIN) {
      muted.set(device, event.key);
      return false;
    }
    last.device = device;
    last.key = event.key;
    last.at = now;
    return true;
  };
}
