import * as v from 'valibot';
import {
  about,
  duration,
  fail,
  foundOr,
  integer,
  parsed,
  programAt,
  type Schema,
  type Settings,
} from '../../parsing/schema.ts';
import type { DeviceType } from '../definition.ts';
import { hasCecAdapter } from './adapter.ts';

export const USUAL_COMMAND = 'cec-client';

const osdName = parsed('a name', (typed) =>
  /^[\x20-\x7e]{1,13}$/.test(typed) ? typed : fail('a name on the TV has 1 to 13 plain letters, digits and signs.'),
);

const settings = (path: Schema<string>) => ({
  adapter: v.optional(
    about(
      'Such as /dev/cec1 or /dev/ttyACM0. The default is a USB adapter, or else the HDMI port that has a TV.',
      v.union([v.picklist(['Linux', 'RPI', 'AOCEC', 'Exynos']), path], 'expected the path of an adapter.'),
    ),
  ),
  name: v.optional(about('What the TV calls this input.', osdName), 'Kodi'),
  hdmi_port: v.optional(about("The TV's input that this machine is on, if it cannot be detected.", integer(1, 15))),
  release_timeout: v.optional(
    about('The silence after which a key counts as released.', duration(100, 60_000)),
    '550ms',
  ),
  command: foundOr(
    USUAL_COMMAND,
    about("The cec-client program. Giving it has the kernel's ports used through it too.", programAt(path)),
  ),
});

export type CecSettings = Settings<typeof settings>;

export const cec: DeviceType<typeof settings> = {
  settings,
  is: ['remote'],
  keyKind: 'remote',
  sends: 'cec',
  byDefault: { name: 'tv', isPresent: hasCecAdapter },
  needs: {
    classes: ['char-ttyACM rw', 'char-cec rw', '/dev/vchiq rw'],
    groups: ['dialout', 'video'],
    modules: ['cdc_acm', 'cec'],
  },
  paths: ({ adapter }) => [adapter],
};
