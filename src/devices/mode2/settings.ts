import * as v from 'valibot';
import { about, type Schema, type Settings } from '../../base/schema.ts';
import { keytable, type WithKeys } from '../keytable-setting.ts';

export const mode2Settings = (path: Schema<string>) => ({
  path: v.optional(about('The lirc device that receives.', path), '/dev/lirc0'),
  send_path: v.optional(about('The lirc device that transmits, when that is another.', path)),
  keytable: keytable(path),
});

export type Mode2Settings = Settings<typeof mode2Settings> & WithKeys;
