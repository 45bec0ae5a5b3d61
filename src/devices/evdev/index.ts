import type { Device, DeviceContext } from '../device.ts';
import { type DeviceFile, readDeviceFile } from '../device-file.ts';
import type { Key } from '../key.ts';
import type { EvdevSettings } from './definition.ts';
import { readFound } from './discovery.ts';
import { keyOf } from './keys.ts';
import { keyCode } from './names.ts';
import { openEventDevice } from './reader.ts';

export function start(settings: EvdevSettings, context: DeviceContext): Device {
  const { path } = settings;
  if (path === undefined) return readFound(settings, context);
  const open: DeviceFile['open'] = (node, { ready }) =>
    openEventDevice(path, node, settings, context, { up: ready, down: context.link.down });
  return readDeviceFile({ path, group: 'input', open }, context);
}

export function keyNamed(name: string, { path, match, grab = path === undefined }: EvdevSettings): Key | undefined {
  const code = keyCode(name);
  const keyboard = (path ?? match) !== undefined;
  return code === undefined ? undefined : { ...keyOf(code, ''), keyboard, grabbed: grab };
}
