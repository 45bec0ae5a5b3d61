import type { Device, DeviceContext } from '../device.ts';
import { superviseClient } from './client.ts';
import { readCecKeys } from './keys.ts';
import type { CecSettings } from './settings.ts';

export function startCec(settings: CecSettings, context: DeviceContext): Device {
  const keys = readCecKeys(context.clock, context.name, settings.release_timeout, context.emit);
  return superviseClient(settings, context, {
    onSeat: keys.reset,
    onFrame: (frame, _incoming, ours) => ours && keys.hear(frame),
  });
}
