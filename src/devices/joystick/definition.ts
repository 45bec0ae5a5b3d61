import * as v from 'valibot';
import { about, name, type Schema, type Settings } from '../../parsing/schema.ts';
import type { DeviceType } from '../definition.ts';
import { deadZone } from '../gamepad.ts';

const settings = (path: Schema<string>) => ({
  path: v.optional(about('The joystick device.', path), '/dev/input/js0'),
  name: v.optional(about("The name that keymaps match. The default is the kernel's name for the pad.", name)),
  dead_zone: deadZone,
});

export type JoystickSettings = Settings<typeof settings>;

export const joystick: DeviceType<typeof settings> = {
  settings,
  is: ['gamepad'],
  keyKind: 'gamepad',
  sends: undefined,
  byDefault: undefined,
  needs: { classes: ['char-input r'], groups: ['input'] },
  paths: ({ path }) => [path],
};
