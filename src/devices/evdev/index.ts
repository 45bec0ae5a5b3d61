import type { Device, DeviceContext } from '../device.ts';
import { kernelName, readDeviceFile } from '../device-file.ts';
import { createPad } from '../gamepad.ts';
import type { Key } from '../key.ts';
import type { EvdevSettings } from './definition.ts';
import { keyOf, readEvdev, recordBytes } from './keys.ts';
import { keyCode } from './names.ts';

export function start(settings: EvdevSettings, context: DeviceContext): Device {
  const { path } = settings;
  function open() {
    const remote = settings.name ?? kernelName(path) ?? context.name;
    const pad = createPad(context.clock, settings.dead_zone, context.emit);
    return { detail: `as "${remote}"`, record: readEvdev(settings, pad, remote), end: pad.releaseAll };
  }
  return readDeviceFile({ path, recordBytes: recordBytes(settings.bits), group: 'input', open }, context);
}

export function keyNamed(name: string): Key | undefined {
  const code = keyCode(name);
  return code === undefined ? undefined : keyOf(code, '');
}
