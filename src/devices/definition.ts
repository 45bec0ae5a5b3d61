// What each type of device declares. Every field is required, so that the compiler finds what a new type leaves out.
import * as v from 'valibot';
import type { TableKey } from '../ir/keytable.ts';
import { about, oneOrMore, type Schema, type Settings } from '../parsing/schema.ts';
import type { Key } from './key.ts';

export interface DeviceType<F extends (path: Schema<string>) => v.ObjectEntries> {
  /** `path` reads a path relative to the config file. */
  settings: F;
  /** What it can be. A keyboard presses the keys of a `<keyboard>` section. */
  is: readonly ('remote' | 'gamepad' | 'keyboard')[];
  /** What its keys count as, unless their names say otherwise. */
  keyKind: Key['kind'];
  sends: 'ir' | 'cec' | undefined;
  /** Its name in a config that lists no devices. It is used there once it `isPresent`. */
  byDefault: { name: string; isPresent(): boolean } | undefined;
  /**
   * For systemd: its classes in /proc/devices, which hold across replugging, and the groups that may open them. A class
   * counts only if it is there when the service starts, so the modules that make them are loaded before.
   */
  needs: { classes: string[]; groups: string[]; modules?: string[] };
  /** The sockets and device files that it opens. */
  paths(settings: Settings<F>): (string | undefined)[];
}

export const keytable = (path: Schema<string>) =>
  v.optional(about("A file of ir-keytable's or of the Flipper Zero's, or a list of them.", oneOrMore(path)), []);

/** The keys in those files, which are read with the config so that their errors are its errors. */
export type WithKeys = { keys?: readonly TableKey[] };
