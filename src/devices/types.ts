import type * as v from 'valibot';
import type { Schema } from '../base/schema.ts';
import { audioSettings } from './audio/settings.ts';
import { cecSettings } from './cec/settings.ts';
import type { Device, DeviceContext } from './device.ts';
import { evdevSettings } from './evdev/settings.ts';
import { eventClientSettings } from './eventclient/settings.ts';
import { joystickSettings } from './joystick/settings.ts';
import type { WithKeys } from './keytable-setting.ts';
import { lircSettings } from './lirc/settings.ts';
import { mode2Settings } from './mode2/settings.ts';

type Start<S> = (settings: S, context: DeviceContext) => Device;

/** `path` reads a path relative to the config file. A type's code is loaded only when the config uses it. */
function type<E extends v.ObjectEntries>(
  settings: (path: Schema<string>) => E,
  load: () => Promise<Start<v.InferOutput<v.ObjectSchema<E, undefined>>>>,
) {
  return { settings, load };
}

export const DEVICE_TYPES = {
  lirc: type(lircSettings, async () => (await import('./lirc/index.ts')).startLirc),
  cec: type(cecSettings, async () => (await import('./cec/index.ts')).startCec),
  joystick: type(joystickSettings, async () => (await import('./joystick/index.ts')).startJoystick),
  evdev: type(evdevSettings, async () => (await import('./evdev/index.ts')).startEvdev),
  eventclient: type(eventClientSettings, async () => (await import('./eventclient/index.ts')).startEventClient),
  mode2: type(mode2Settings, async () => (await import('./mode2/index.ts')).startMode2),
  audio: type(audioSettings, async () => (await import('./audio/index.ts')).startAudio),
};

type Types = typeof DEVICE_TYPES;
export type DeviceSettings = {
  [T in keyof Types]: { type: T } & Parameters<Awaited<ReturnType<Types[T]['load']>>>[0];
}[keyof Types] &
  WithKeys;

export async function loadDevice(settings: DeviceSettings): Promise<(context: DeviceContext) => Device> {
  const start = (await DEVICE_TYPES[settings.type].load()) as Start<DeviceSettings>;
  return (context) => start(settings, context);
}
