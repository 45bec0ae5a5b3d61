import type { Clock } from '../../base/clock.ts';
import type { Controls } from '../../linux/input.ts';
import { keyName } from '../evdev/names.ts';
import type { Pad } from '../gamepad.ts';
import { dpadName, hatOf, layoutOf } from '../pad-layout.ts';

export const RECORD_BYTES = 8;
const BUTTON = 1;
const AXIS = 2;
const INITIAL = 0x80;
/** An axis that starts below this is a trigger at rest. */
const RESTS_BELOW = -0.9;
/** One that then stays near the middle for this many ms was a stick, held while it was plugged in. */
const STICK_AFTER = 1000;

/** Reads the kernel's `js_event` records. Where `controls` do not say what an axis is, that is told from how it moves. */
export function readJoystick(clock: Clock, pad: Pad, remote: string, controls?: Controls, id?: string) {
  const layout = controls && layoutOf(controls, id);
  /** For each axis that seems to be a trigger, since when it has been near the middle. */
  const triggers = new Map<number, number>();
  /** Axes that were off centre at the start, with their side. They count once they have left it. */
  const pushed = new Map<number, number>();
  let axes = 0;

  function move(number: number, position: number): void {
    const centred = Math.abs(position) < 0.1;
    const since = triggers.get(number);
    if (since !== undefined && clock.now() - since >= STICK_AFTER) triggers.delete(number);
    else if (since !== undefined)
      triggers.set(number, centred ? Math.min(since, clock.now()) : Number.POSITIVE_INFINITY);
    if (centred || pushed.get(number) !== Math.sign(position)) pushed.delete(number);
    if (pushed.has(number)) return;
    const code = controls?.axes[number - 1] ?? -1;
    // The kernel lists a D-pad last. Pads with few axes have none, or use it as their stick.
    const last = number - (axes >= 6 ? axes - 1 : 7);
    const hat = layout ? hatOf(code) : (hatOf(code) ?? (last === 0 || last === 1 ? last : undefined));
    const isTrigger = layout?.isTrigger(code) || triggers.has(number);
    pad.move({ remote, number, hat, standard: layout?.axis(code) }, isTrigger ? Math.max(position, 0) : position);
  }

  function press(number: number): void {
    const code = controls?.keys[number - 1];
    const names = code !== undefined && { alias: dpadName(code) ?? keyName(code), standard: layout?.button(code) };
    pad.press({ key: `button${number}`, remote, kind: 'gamepad', ...names });
  }

  return (bytes: Buffer, at: number): void => {
    const value = bytes.readInt16LE(at + 4);
    const type = bytes.readUInt8(at + 6);
    const number = bytes.readUInt8(at + 7) + 1;
    const position = Math.max(value / 32767, -1);
    if (type === BUTTON && value) press(number);
    // The kernel sends the whole state again after its buffer has overflowed, and a release may have been in there.
    else if ((type & ~INITIAL) === BUTTON && !value) pad.release(`button${number}`);
    else if (type === AXIS || (type === (AXIS | INITIAL) && number <= axes)) move(number, position);
    else if (type === (AXIS | INITIAL)) {
      axes = number;
      const isKnown = layout?.axis(controls?.axes[number - 1] ?? -1);
      if (position < RESTS_BELOW && !isKnown) triggers.set(number, Number.POSITIVE_INFINITY);
      else if (Math.abs(position) > 0.5) pushed.set(number, Math.sign(position));
    }
  };
}
