import * as v from 'valibot';
import { about, oneOrMore, type Schema } from '../base/schema.ts';
import type { TableKey } from '../ir/keytable.ts';

export const keytable = (path: Schema<string>) =>
  v.optional(about("ir-keytable's TOML or plain form, or a list of such files.", oneOrMore(path)), []);

/** The keys in those files, which are read with the config so that their errors are its errors. */
export interface WithKeys {
  keys?: readonly TableKey[];
}
