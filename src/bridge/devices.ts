import { hostname } from 'node:os';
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
  input(device: string, kodi: () => string | undefined): KeyInput;
  mqtt(): MqttDoor | undefined;
}

/** The configured devices, each feeding the keymaps here or those of another bridge. */
export function createDevices({ clock, log, monitor, setup }: Shared, { input, mqtt }: DeviceOptions) {
  const echoes = createEchoes(clock);

  /** Where a device's keys go is read at each press, so that a change of it costs the device no restart, and no key. */
  function routeKeys(device: string): KeyInput {
    const routing = () => setup.devices.find(({ id }) => id === device);
    const here = input(device, () => routing()?.kodi);
    const forwarded = new Set<string>();
    let prefix = '';
    const from = `${hostname()} ${setup.mqtt?.prefix} ${device}`;
    const send = forwardKeys(clock, from, (request) => mqtt()?.forward(prefix, request));
    const emit = (event: KeyEvent) => {
      const forward = event.phase === 'down' ? routing()?.forward : undefined;
      if (forward !== undefined) {
        prefix = forward;
        forwarded.add(event.key);
      }
      if (!forwarded.has(event.key)) return here.emit(event);
      if (event.phase === 'up') forwarded.delete(event.key);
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
    return { emit, stop: here.stop };
  }

  const parts = createParts(async (name, settings: NamedDevice) => {
    const start = await loadDevice(settings);
    const link = monitor.link(name);
    const keys = routeKeys(name);
    const state = monitor.ownState();
    const device = start({
      name,
      clock,
      log: namedLog(log, name),
      link,
      emit: keys.emit,
      echoes,
      state,
      report: monitor.report,
    });
    return {
      device,
      stop: () =>
        device
          .stop()
          .then(keys.stop)
          .then(() => state.clear())
          .then(link.drop),
    };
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
      parts.update(new Map(wanted.map(({ kodi: _kodi, forward: _forward, ...settings }) => [settings.id, settings]))),
  };
}
