import type { Device, DeviceContext } from '../device.ts';
import { kernelName, readDeviceFile } from '../device-file.ts';
import { createPad } from '../pad.ts';
import { readEvdev, recordBytes } from './keys.ts';
import type { EvdevSettings } from './settings.ts';

export function startEvdev(settings: EvdevSettings, context: DeviceContext): Device {
  const { path } = settings;
  function open() {
    const remote = settings.name ?? kernelName(path) ?? context.name;
    const pad = createPad(context.clock, settings.dead_zone, context.emit);
    return { detail: `as "${remote}"`, record: readEvdev(settings, pad, remote), end: pad.releaseAll };
  }
  return readDeviceFile({ path, recordBytes: recordBytes(settings.bits), group: 'input', open }, context);
}
