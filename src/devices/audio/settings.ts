import * as v from 'valibot';
import { about, integer, name, programAt, type Schema, type Settings } from '../../base/schema.ts';
import { keytable, type WithKeys } from '../keytable-setting.ts';

export const audioSettings = (path: Schema<string>) => ({
  capture: v.optional(about('The ALSA device, as `arecord -L` lists them.', name), 'default'),
  rate: v.optional(about('Samples a second.', integer(16_000, 192_000)), 44_100),
  channels: v.optional(about('For a card that records only in stereo. The first is used.', integer(1, 8)), 1),
  keytable: keytable(path),
  command: v.optional(about('The arecord program.', programAt(path)), 'arecord'),
});

export type AudioSettings = Settings<typeof audioSettings> & WithKeys;
