import type { Attempt } from '../../base/reconnect.ts';
import type { DeviceNode } from '../../linux/device-node.ts';
import { joystickControls } from '../../linux/input.ts';
import { inputInfo } from '../../linux/sysfs.ts';
import type { Device, DeviceContext } from '../device.ts';
import { askDevice, readDeviceFile } from '../device-file.ts';
import { createPad } from '../gamepad.ts';
import type { JoystickSettings } from './definition.ts';
import { RECORD_BYTES, readJoystick } from './keys.ts';

export function start({ path, name, dead_zone }: JoystickSettings, context: DeviceContext): Device {
  function open(node: DeviceNode | undefined, { ready }: Attempt) {
    const info = inputInfo(path);
    const controls = node && askDevice(path, 'a joystick device, such as /dev/input/js0', () => joystickControls(node));
    const remote = name ?? (info?.name || context.name);
    const pad = createPad(context.clock, dead_zone, context.emit);
    ready(`reading ${path} as "${remote}"`);
    const record = readJoystick(context.clock, pad, remote, controls, info?.id);
    return { recordBytes: RECORD_BYTES, record, end: pad.releaseAll };
  }
  return readDeviceFile({ path, group: 'input', open }, context);
}
