import * as v from 'valibot';
import { about, integer, name, oneOf, type Schema, type Settings } from '../../parsing/schema.ts';
import type { DeviceType } from '../definition.ts';
import { deadZone } from '../gamepad.ts';

const LIMIT = 2 ** 31 - 1;

// Only an ioctl tells an axis's range, and Node has none.
const settings = (path: Schema<string>) => ({
  path: about('The event device. Those under /dev/input/by-id/ keep their names across reboots.', path),
  name: v.optional(about("The name that keymaps match. The default is the kernel's name for the device.", name)),
  dead_zone: deadZone,
  axis_min: v.optional(about('The lowest value of a stick, as evtest shows it.', integer(-LIMIT, LIMIT)), -32768),
  axis_max: v.optional(about('The highest value of a stick.', integer(1, LIMIT)), 32767),
  trigger_max: v.optional(about('Makes ABS_Z and ABS_RZ triggers that go from 0 to this.', integer(1, LIMIT))),
  bits: v.optional(
    about("The word size of the records. The default is this Node's.", oneOf('word size', ['32', '64'])),
  ),
});

export type EvdevSettings = Settings<typeof settings>;

export const evdev: DeviceType<typeof settings> = {
  settings,
  is: ['remote', 'gamepad'],
  keyKind: 'gamepad',
  sends: undefined,
  byDefault: undefined,
  needs: { classes: ['char-input r'], groups: ['input'] },
  paths: ({ path }) => [path],
};
