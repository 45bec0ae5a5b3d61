import * as v from 'valibot';
import { about, name, type Schema, type Settings } from '../../base/schema.ts';
import { deadZone } from '../pad.ts';

export const joystickSettings = (path: Schema<string>) => ({
  path: v.optional(about('The joystick device.', path), '/dev/input/js0'),
  name: v.optional(about("The name that keymaps match. The default is the kernel's name for the pad.", name)),
  dead_zone: deadZone,
});

export type JoystickSettings = Settings<typeof joystickSettings>;
