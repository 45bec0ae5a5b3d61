import type * as v from 'valibot';
import type { Schema, Settings } from '../parsing/schema.ts';
import { audio } from './audio/definition.ts';
import { cec } from './cec/definition.ts';
import type { DeviceType, WithKeys } from './definition.ts';
import type { Device, DeviceContext } from './device.ts';
import { evdev } from './evdev/definition.ts';
import { eventclient } from './eventclient/definition.ts';
import { joystick } from './joystick/definition.ts';
import type { Key } from './key.ts';
import { lirc } from './lirc/definition.ts';
import { mode2 } from './mode2/definition.ts';

type Entries = (path: Schema<string>) => v.ObjectEntries;

/** A type's code, which is loaded only when the config uses it. */
interface Driver<S> {
  start(settings: S, context: DeviceContext): Device;
  /** The key as the device would report it, where that says more than its name. */
  keyNamed?(name: string, settings: S): Key | undefined;
}

const define = <F extends Entries>(type: DeviceType<F>, load: () => Promise<Driver<Settings<F>>>) => ({
  ...type,
  load,
});

const TYPES = {
  lirc: define(lirc, () => import('./lirc/index.ts')),
  cec: define(cec, () => import('./cec/index.ts')),
  joystick: define(joystick, () => import('./joystick/index.ts')),
  evdev: define(evdev, () => import('./evdev/index.ts')),
  eventclient: define(eventclient, () => import('./eventclient/index.ts')),
  mode2: define(mode2, () => import('./mode2/index.ts')),
  audio: define(audio, () => import('./audio/index.ts')),
};

type TypeName = keyof typeof TYPES;
type AnyType = ReturnType<typeof define<Entries>>;
export type DeviceSettings = { [T in TypeName]: { type: T } & Settings<(typeof TYPES)[T]['settings']> }[TypeName] &
  WithKeys;

export const typeOf = ({ type }: { type: TypeName }) => TYPES[type] as AnyType;
/** The names of the types that pass a test. */
export const typesWhere = (test: (type: AnyType) => unknown) =>
  (Object.keys(TYPES) as TypeName[]).filter((type) => test(typeOf({ type })));
/** Tells whether a device, whose type may be misspelt, can send this. */
export const sends = (what: 'ir' | 'cec') => (device: { type: string }) =>
  TYPES[device.type as TypeName]?.sends === what;

export const DEFAULT_DEVICES = typesWhere(() => true).flatMap((type) => {
  const { byDefault } = typeOf({ type });
  return byDefault ? { ...byDefault, type } : [];
});
