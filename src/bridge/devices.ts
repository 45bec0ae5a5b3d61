import type { KeyEvent } from '../base/key.ts';
import { namedLog } from '../base/log.ts';
import { loadDevice } from '../devices/types.ts';
import type { MqttDoor } from '../mqtt/door.ts';
import type { Shared } from './context.ts';
import { forwardKeys } from './far-keys.ts';
import type { KeyInput } from './keys.ts';
import { createParts } from './parts.ts';
import type { NamedDevice } from './setup.ts';

export interface DeviceOptions {
  input(device: string, kodi: string | undefined): KeyInput;
  mqtt(): MqttDoor | undefined;
}

/** The configured devices, each feeding the keymaps here or those of another bridge. */
export function createDevices({ clock, log, monitor }: Shared, { input, mqtt }: DeviceOptions) {
  function forwardTo(prefix: string, device: string): KeyInput {
    const send = forwardKeys(clock, (request) => mqtt()?.forward(prefix, request));
    const emit = (event: KeyEvent) => {
      send(event);
      if (event.phase !== 'down') return;
      const { key, remote } = event;
      monitor.report(() => ({
        type: 'key',
        device,
        remote,
        key,
        gesture: 'tap',
        steps: `forward to ${prefix}`,
        binding: 'the config',
      }));
    };
    return { emit, stop() {} };
  }

  const parts = createParts(async (name, settings: NamedDevice) => {
    const start = await loadDevice(settings);
    const link = monitor.link(name);
    const keys = settings.forward === undefined ? input(name, settings.kodi) : forwardTo(settings.forward, name);
    const device = start({ name, clock, log: namedLog(log, name), link, emit: keys.emit });
    return { device, stop: () => device.stop().then(keys.stop).then(link.drop) };
  });

  return {
    update: (wanted: readonly NamedDevice[]) =>
      parts.update(new Map(wanted.map((settings) => [settings.id, settings]))),
  };
}
