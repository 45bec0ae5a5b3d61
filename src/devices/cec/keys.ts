import type { Clock } from '../../base/clock.ts';
import type { KeyEvent } from '../key.ts';
import { trackPresses } from '../presses.ts';
import { formatFrame } from './line.ts';
import { type Frame, Opcode } from './protocol.ts';

/** Each CEC key, by its code, under a Linux name, so that one keymap serves IR and CEC. The prefix KEY_ is left out. */
const NAMES = `
00 OK 01 UP 02 DOWN 03 LEFT 04 RIGHT 05 RIGHT_UP 06 RIGHT_DOWN 07 LEFT_UP 08 LEFT_DOWN 09 ROOT_MENU 0a SETUP
0b CONTENTS_MENU 0c MENU 0d BACK 10 MEDIA_TOP_MENU 11 DVD_MENU 1d DIGITS 1e NUMERIC_11 1f NUMERIC_12 20 0 21 1 22 2 23 3
24 4 25 5 26 6 27 7 28 8 29 9 2a DOT 2b KPENTER 2c CLEAR 2f NEXT_FAVORITE 30 CHANNELUP 31 CHANNELDOWN 32 LAST 33 SOUND
34 INPUT 35 INFO 36 HELP 37 PAGEUP 38 PAGEDOWN 40 POWER 41 VOLUMEUP 42 VOLUMEDOWN 43 MUTE 44 PLAY 45 STOP 46 PAUSE
47 RECORD 48 REWIND 49 FASTFORWARD 4a EJECTCD 4b NEXT 4c PREVIOUS 4d STOP_RECORD 4e PAUSE_RECORD 50 ANGLE 51 SUBTITLE
52 VOD 53 EPG 54 TIME 55 CONFIG 60 PLAYCD 61 PLAYPAUSE 62 RECORD 63 PAUSE_RECORD 64 STOPCD 65 MUTE 66 UNMUTE 6b POWER
6c SLEEP 6d WAKEUP 71 BLUE 72 RED 73 GREEN 74 YELLOW 75 F5 76 DATA 91 BACK 96 LIST`;

const byCode = new Map(
  [...NAMES.matchAll(/([\da-f]{2}) (\w+)/g)].map(([, code = '', name]) => [Number.parseInt(code, 16), `KEY_${name}`]),
);

export const cecKeyName = (code: number) =>
  byCode.get(code) ?? `CEC_0x${code.toString(16).padStart(2, '0').toUpperCase()}`;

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

  function hear(frame: Frame): void {
    const opcode = frame[1];
    if (opcode === Opcode.KeyPressed && frame[2] !== undefined) return pressed(frame[2]);
    if (opcode === Opcode.KeyReleased || opcode === Opcode.VendorKeyReleased) return released();
    if (formatFrame(frame.slice(1, 5)) === TOSHIBA) return hear(frame.slice(4));
    const tap = TAPS[formatFrame(frame.slice(1, 3))];
    if (tap === undefined) return;
    pressed(tap);
    released();
  }

  return {
    hear,
    reset: () => presses.release('lost'),
  };
}
