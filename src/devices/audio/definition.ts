import * as v from 'valibot';
import { about, integer, name, programAt, type Schema, type Settings } from '../../parsing/schema.ts';
import { type DeviceType, keytable, type WithKeys } from '../definition.ts';

const settings = (path: Schema<string>) => ({
  capture: v.optional(about('The ALSA device, as `arecord -L` lists them.', name), 'default'),
  rate: v.optional(about('Samples a second.', integer(16_000, 192_000)), 44_100),
  channels: v.optional(about('For a card that records only in stereo. The first is used.', integer(1, 8)), 1),
  keytable: keytable(path),
  command: v.optional(about('The arecord program.', programAt(path)), 'arecord'),
});

export type AudioSettings = Settings<typeof settings> & WithKeys;

export const audio: DeviceType<typeof settings> = {
  settings,
  is: ['remote'],
  keyKind: 'remote',
  sends: undefined,
  byDefault: undefined,
  needs: { classes: ['char-alsa rw'], groups: ['audio'], modules: ['snd'] },
  paths: () => [],
};
