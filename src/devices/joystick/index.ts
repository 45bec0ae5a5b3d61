import type { Device, DeviceContext } from '../device.ts';
import { kernelName, readDeviceFile } from '../device-file.ts';
import { createPad } from '../gamepad.ts';
import type { JoystickSettings } from './definition.ts';
import { RECORD_BYTES, readJoystick } from './keys.ts';

export function start({ path, name, dead_zone }: JoystickSettings, context: DeviceContext): Device {
  function open() {
    const remote = name ?? kernelName(path) ?? context.name;
    const pad = createPad(context.clock, dead_zone, context.emit);
    return { detail: `as "${remote}"`, record: readJoystick(context.clock, pad, remote), end: pad.releaseAll };
  }
  return readDeviceFile({ path, recordBytes: RECORD_BYTES, group: 'input', open }, context);
}
