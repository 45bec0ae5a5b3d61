import * as v from 'valibot';
import { about, type Schema, type Settings } from '../../parsing/schema.ts';
import { type DeviceType, keytable, type WithKeys } from '../definition.ts';

const settings = (path: Schema<string>) => ({
  path: v.optional(about('The lirc device that receives.', path), '/dev/lirc0'),
  send_path: v.optional(about('The lirc device that transmits, when that is another.', path)),
  keytable: keytable(path),
});

export type Mode2Settings = Settings<typeof settings> & WithKeys;

export const mode2: DeviceType<typeof settings> = {
  settings,
  is: ['remote'],
  keyKind: 'remote',
  sends: 'ir',
  byDefault: undefined,
  needs: { classes: ['char-BaseRemoteCtl rw', 'char-lirc rw'], groups: ['video'] },
  paths: ({ path, send_path }) => [path, send_path],
};
