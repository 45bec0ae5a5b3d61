import { within } from '../base/clock.ts';
import type { KeyEvent } from '../base/key.ts';
import { namedLog } from '../base/log.ts';
import type { IrCommand, IrOutput } from '../base/room.ts';
import { createEchoes } from '../devices/echoes.ts';
import { loadDevice } from '../devices/types.ts';
import type { MqttDoor } from '../mqtt/door.ts';
import type { Shared } from './context.ts';
import { forwardKeys } from './far-keys.ts';
import type { KeyInput } from './keys.ts';
import { createParts } from './parts.ts';
import type { NamedDevice } from './setup.ts';

const LIST_WAIT = 300;

export interface DeviceOptions {
  input(device: string, kodi: string | undefined): KeyInput;
  mqtt(): MqttDoor | undefined;
}

/** The configured devices, each feeding the keymaps here or those of another bridge. */
export function createDevices({ clock, log, monitor }: Shared, { input, mqtt }: DeviceOptions) {
  const echoes = createEchoes(clock);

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
    const device = start({
      name,
      clock,
      log: namedLog(log, name),
      link,
      emit: keys.emit,
      echoes,
      setState: monitor.setState,
      report: monitor.report,
    });
    return { device, stop: () => device.stop().then(keys.stop).then(link.drop) };
  });

  const among = (wanted: string | undefined) =>
    [...parts.running].flatMap(([name, { device }]) => (name === (wanted ?? name) ? device : []));

  async function senderFor(senders: IrOutput[], remote: string): Promise<IrOutput | undefined> {
    for (const sender of senders.length > 1 ? senders : []) {
      const names = await within(clock, LIST_WAIT, sender.list(), []).catch(() => []);
      if (names.some((name) => name.toLowerCase() === remote.toLowerCase())) return sender;
    }
    // It will say in its own words that it does not know the remote.
    return senders[0];
  }

  return {
    cec: (name: string | undefined) => among(name).find(({ cec }) => cec?.ready)?.cec,
    async ir(name: string | undefined, command: IrCommand): Promise<void> {
      const sender = await senderFor(
        among(name).flatMap(({ ir }) => ir ?? []),
        command.remote,
      );
      if (!sender) throw new Error('no device can send IR');
      await sender.send(command);
    },
    update: (wanted: readonly NamedDevice[]) =>
      parts.update(new Map(wanted.map((settings) => [settings.id, settings]))),
  };
}
