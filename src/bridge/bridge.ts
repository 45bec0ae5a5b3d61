import type { Clock } from '../base/clock.ts';
import { type Log, namedLog } from '../base/log.ts';
import { loadDevice } from '../devices/types.ts';
import { connectKodi, type Kodi, type KodiSettings } from '../kodi/kodi.ts';
import { showToast } from '../kodi/toast.ts';
import type { Outputs } from '../steps/outputs.ts';
import { createRunner, type Runner } from '../steps/runner.ts';
import { describeSteps } from '../steps/step.ts';
import { createKeys } from './keys.ts';
import { createMonitor, type Monitor } from './monitor.ts';
import { createParts } from './parts.ts';
import type { NamedDevice, Setup } from './setup.ts';

export interface BridgeOptions {
  clock: Clock;
  log: Log;
  /** Called in place of running steps, with what they are and what set them off. */
  dryRun?: ((origin: string, steps: string) => void) | undefined;
}

export interface Bridge {
  monitor: Monitor;
  /** Starts, or moves to a new setup. Parts whose settings are the same keep their connections. */
  apply(setup: Setup): Promise<void>;
  stop(): Promise<void>;
}

export function createBridge(first: Setup, { clock, log, dryRun }: BridgeOptions): Bridge {
  const setup = { ...first };
  const monitor = createMonitor(log);

  const kodis = createParts((name, settings: KodiSettings) => {
    const link = monitor.link(name);
    const onDropped = () => void monitor.counts.keys_dropped++;
    const kodi = connectKodi(settings, { clock, log: namedLog(log, name), link, onDropped });
    return { kodi, stop: () => kodi.stop().then(link.drop) };
  });

  function kodi(name = setup.kodis[0].name): Kodi {
    const found = kodis.running.get(name)?.kodi;
    if (!found) throw new Error(`Kodi "${name}" is no longer in the config`);
    return found;
  }

  const outputs: Outputs = {
    clock,
    kodi,
    async notify(toast) {
      await Promise.all((toast.kodi ?? [...kodis.running.keys()]).map((name) => showToast(kodi(name), toast)));
    },
  };
  const real = createRunner(outputs, log, () => monitor.counts.steps_failed++);
  const runner: Runner = !dryRun
    ? real
    : {
        run(steps, trigger) {
          dryRun(trigger.origin, describeSteps(steps));
          real.run(
            steps.filter(({ kind }) => kind === 'layer'),
            trigger,
          );
        },
        stop: real.stop,
      };
  const keys = createKeys({ clock, log, monitor, runner, setup, kodi: (name) => kodis.running.get(name)?.kodi });

  const devices = createParts(async (name, settings: NamedDevice) => {
    const start = await loadDevice(settings);
    const link = monitor.link(name);
    const input = keys.input(name, settings.kodi);
    const device = start({ name, clock, log: namedLog(log, name), link, emit: input.emit });
    return { device, stop: () => device.stop().then(input.stop).then(link.drop) };
  });

  let changing = Promise.resolve();
  const inTurn = (change: () => Promise<void>) => {
    changing = changing.then(change, change);
    return changing;
  };

  return {
    monitor,
    apply: (next) =>
      inTurn(async () => {
        await kodis.update(new Map(next.kodis.map((settings) => [settings.name, settings])));
        Object.assign(setup, next);
        keys.reloaded();
        await devices.update(new Map(next.devices.map((settings) => [settings.id, settings])));
      }),
    stop: () =>
      inTurn(async () => {
        await devices.update(new Map());
        runner.stop();
        await kodis.update(new Map());
      }),
  };
}
