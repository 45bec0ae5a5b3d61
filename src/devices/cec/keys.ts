import type { Clock } from '../../base/clock.ts';
import type { KeyEvent } from '../../base/key.ts';
import { trackPresses } from '../presses.ts';
import { cecKeyName } from './key-names.ts';
import { type Frame, formatFrame } from './line.ts';

const PRESSED = 0x44;
const INFO = 0x35;
/** A TV sends a held key again within this many ms. */
const RESENT_WITHIN = 550;

/** Frames, less their addresses, that are a whole tap of a key: Samsung's own buttons, and deck control. */
const TAPS: Record<string, number> = { '8a:91': 0x91, '8a:96': 0x96, '41:24': 0x44, '41:25': 0x46, '42:03': 0x45 };
/** Toshiba wraps a press or a release in a vendor command. */
const TOSHIBA = 'a0:00:00:39';

/** Turns the frames that are sent to us into clean presses. */
export function readCecKeys(clock: Clock, remote: string, timeout: number, emit: (event: KeyEvent) => void) {
  const presses = trackPresses(clock, Math.min(timeout, RESENT_WITHIN), emit);
  let infoAt = Number.NEGATIVE_INFINITY;

  function pressed(code: number): void {
    if (code === INFO) {
      // Philips TVs send this one without end.
      const goesOn = clock.now() - infoAt <= Math.max(timeout, 2 * RESENT_WITHIN);
      infoAt = clock.now();
      if (goesOn) return;
    }
    const key = cecKeyName(code);
    if (presses.held?.key === key) presses.repeat(timeout);
    else presses.press({ key, remote }, timeout);
  }

  function released(): void {
    if (presses.held?.key === cecKeyName(INFO)) infoAt = Number.NEGATIVE_INFINITY;
    presses.release('release');
  }

  return {
    hear(frame: Frame): void {
      const [opcode, code] = frame.slice(formatFrame(frame.slice(1, 5)) === TOSHIBA ? 5 : 1);
      const tap = TAPS[formatFrame(frame.slice(1, 3))];
      if (opcode === PRESSED && code !== undefined) pressed(code);
      else if (opcode === 0x45 || opcode === 0x8b) released();
      else if (tap !== undefined) {
        pressed(tap);
        released();
      }
    },
    reset: () => presses.release('lost'),
  };
}
