import type { Clock } from '../../base/clock.ts';
import type { Pad } from '../gamepad.ts';

export const RECORD_BYTES = 8;
const BUTTON = 1;
const AXIS = 2;
const INITIAL = 0x80;
/** An axis that starts below this is a trigger at rest. */
const RESTS_BELOW = -0.9;
/** One that then stays near the middle for this many ms was a stick, held while it was plugged in. */
const STICK_AFTER = 1000;

/** Reads the kernel's `js_event` records. */
export function readJoystick(clock: Clock, pad: Pad, remote: string) {
  /** For each trigger, since when it has been near the middle. */
  const triggers = new Map<number, number>();
  /** Axes that were off centre at the start. They count once they have come back. */
  const pushed = new Set<number>();
  let axes = 0;

  function move(axis: number, position: number): void {
    const centred = Math.abs(position) < 0.1;
    const since = triggers.get(axis);
    if (since !== undefined && clock.now() - since >= STICK_AFTER) triggers.delete(axis);
    else if (since !== undefined) triggers.set(axis, centred ? Math.min(since, clock.now()) : Number.POSITIVE_INFINITY);
    if (centred) pushed.delete(axis);
    if (pushed.has(axis)) return;
    // The kernel lists a D-pad last. Pads with few axes have none, or use it as their stick.
    const hat = axis - (axes >= 6 ? axes - 1 : 7);
    pad.move(
      remote,
      axis,
      triggers.has(axis) ? Math.max(position, 0) : position,
      hat === 0 || hat === 1 ? hat : undefined,
    );
  }

  return (bytes: Buffer, at: number): void => {
    const value = bytes.readInt16LE(at + 4);
    const type = bytes.readUInt8(at + 6);
    const id = bytes.readUInt8(at + 7) + 1;
    const position = Math.max(value / 32767, -1);
    if (type === BUTTON && value) pad.press({ key: `button${id}`, remote, kind: 'gamepad' });
    // The kernel sends the whole state again after its buffer has overflowed, and a release may have been in there.
    else if ((type & ~INITIAL) === BUTTON && !value) pad.release(`button${id}`);
    else if (type === AXIS || (type === (AXIS | INITIAL) && id <= axes)) move(id, position);
    else if (type === (AXIS | INITIAL)) {
      axes = id;
      if (position < RESTS_BELOW) triggers.set(id, Number.POSITIVE_INFINITY);
      else if (Math.abs(position) > 0.5) pushed.add(id);
    }
  };
}
