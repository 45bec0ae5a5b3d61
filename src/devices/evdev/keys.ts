import type { Pad } from '../gamepad.ts';
import { type Key, kernelAlias } from '../key.ts';
import type { EvdevSettings } from './definition.ts';
import { keyName } from './names.ts';

const [EV_SYN, EV_KEY, EV_ABS] = [0, 1, 3];
const SYN_DROPPED = 3;
const [ABS_Z, ABS_RZ, ABS_HAT0X, ABS_HAT3Y] = [2, 5, 0x10, 0x17];
const [BTN_JOYSTICK, BTN_GAMEPAD, BTN_DPAD_UP] = [0x120, 0x130, 0x220];
/** The button numbers of the codes from BTN_SOUTH on, as the joystick interface numbers an Xbox pad. */
const PAD_BUTTONS = [1, 2, 12, 3, 4, 13, 5, 6, 14, 15, 7, 8, 9, 10, 11];

/** A time stamp of two words, then type u16, code u16 and value s32. */
export const recordBytes = (bits: string | undefined) =>
  (bits ?? (/64|s390x/.test(process.arch) ? '64' : '32')) === '64' ? 24 : 16;

/** A gamepad's buttons get the names that a joystick device gives them, so that one keymap serves both. */
export function keyOf(code: number, remote: string): Key {
  const button = code >= BTN_JOYSTICK && code < BTN_GAMEPAD ? code - BTN_JOYSTICK + 1 : PAD_BUTTONS[code - BTN_GAMEPAD];
  if (button) return { key: `button${button}`, remote, kind: 'gamepad', alias: keyName(code) };
  const direction = ['up', 'down', 'left', 'right'][code - BTN_DPAD_UP];
  const key = keyName(code);
  const kind = key.startsWith('BTN_') ? 'gamepad' : 'remote';
  return { key, remote, kind, alias: direction ? `hat1${direction}` : kernelAlias(key) };
}

/** Reads the kernel's `input_event` records. Its auto-repeats are ignored: the bridge paces its own. */
export function readEvdev(settings: EvdevSettings, pad: Pad, remote: string) {
  const { axis_min, axis_max, trigger_max } = settings;
  const skip = recordBytes(settings.bits) - 8;

  function move(code: number, value: number): void {
    const hat = code - ABS_HAT0X;
    if (hat >= 0) return pad.move(remote, hat + 7, Math.sign(value), hat);
    const isTrigger = trigger_max !== undefined && (code === ABS_Z || code === ABS_RZ);
    const position = isTrigger ? value / trigger_max : (2 * (value - axis_min)) / (axis_max - axis_min || 1) - 1;
    pad.move(remote, code <= ABS_RZ ? code + 1 : code + 9, position);
  }

  return (bytes: Buffer, at: number): void => {
    const type = bytes.readUInt16LE(at + skip);
    const code = bytes.readUInt16LE(at + skip + 2);
    const value = bytes.readInt32LE(at + skip + 4);
    if (type === EV_KEY && value === 1) pad.press(keyOf(code, remote));
    else if (type === EV_KEY && value === 0) pad.release(keyOf(code, remote).key);
    else if (type === EV_ABS && code <= ABS_HAT3Y) move(code, value);
    // A release may be among the events that the kernel dropped.
    else if (type === EV_SYN && code === SYN_DROPPED) pad.releaseAll();
  };
}
