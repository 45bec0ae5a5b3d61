import type { Clock } from '../base/clock.ts';
import { createOnce, type Log } from '../base/log.ts';
import { CHAIN_HEADER, type Outputs } from '../steps/outputs.ts';
import { createRunner, dryRunner } from '../steps/runner.ts';
import type { Shared } from './context.ts';
import { createDesk } from './desk.ts';
import { createDevices } from './devices.ts';
import { createDoors } from './doors.ts';
import { joinEvents } from './event-steps.ts';
import { createKeys } from './keys.ts';
import { createKodis } from './kodis.ts';
import { doubledKeys } from './local-kodi.ts';
import { createMonitor, type Monitor } from './monitor.ts';
import { createPrograms } from './programs.ts';
import { takePulse } from './pulse.ts';
import type { Setup } from './setup.ts';
import { createToasts } from './toasts.ts';

export interface BridgeOptions {
  clock: Clock;
  log: Log;
  /** Called in place of running steps, with what set them off and what they are. */
  dryRun?: ((origin: string, steps: string) => void) | undefined;
}

export interface Bridge {
  monitor: Monitor;
  /** Starts, or moves to a new setup. Parts whose settings are the same keep their connections. */
  apply(setup: Setup): Promise<void>;
  stop(): Promise<void>;
}

/** Builds the parts and joins them. */
export function createBridge(first: Setup, { clock, log, dryRun }: BridgeOptions): Bridge {
  const setup = { ...first };
  const monitor = createMonitor(log, (path, value, baseline) => events.state(path, value, baseline));
  const shared: Shared = { clock, log, monitor, setup };
  const told = createOnce(clock);
  const kodis = createKodis(shared, (name) => {
    toasts.wake(name);
    for (const { device, message } of doubledKeys(setup, 1)) if (told.first(device)) log.warn(`${device}: ${message}`);
  });
  const toasts = createToasts(shared, kodis.find);
  const pulse = takePulse(clock, log, () =>
    setup.kodis.every(({ name }) => monitor.state.get(`kodi.${name}.online`) === false),
  );
  const programs = createPrograms(clock);

  const outputs: Outputs = {
    clock,
    kodi: kodis.output,
    notify: dryRun ? async ({ title, message }) => dryRun('a caller', `notify "${title}: ${message}"`) : toasts.notify,
    cec: (device) => devices.cec(device),
    ir: (device, command) => devices.ir(device, command),
    publish(message) {
      const door = doors.mqtt();
      if (!door) throw new Error('the broker is not connected');
      door.publish(message);
    },
    async request({ chain, headers, ...request }) {
      const { webRequest } = await import('../fetch/request.ts');
      const marked = chain.length > 0 && { [CHAIN_HEADER]: chain.map(encodeURIComponent).join('&') };
      await webRequest(clock, { ...request, headers: { ...headers, ...marked }, limit: 0 });
    },
    exec: programs.run,
    fireEvent: (name, data, chain) => events.fire(name, data, chain),
  };
  const real = createRunner(outputs, log, () => monitor.counts.steps_failed++);
  const runner = dryRun ? dryRunner(real, dryRun) : real;
  const keys = createKeys({ ...shared, runner, kodi: kodis.find, isStale: pulse.isStale });
  const events = joinEvents(shared, runner, keys.changeLayer);
  const callers = createDesk(shared, { events, kodis, toasts, notify: outputs.notify, input: keys.input, dryRun });
  const doors = createDoors(shared, { desk: callers.desk, events, snapshots: toasts.snapshots, dryRun: !!dryRun });
  const devices = createDevices(shared, { input: keys.input, mqtt: doors.mqtt });

  let changing = Promise.resolve();
  const inTurn = (change: () => Promise<void>) => {
    changing = changing.then(change, change);
    return changing;
  };

  return {
    monitor,
    apply: (next) =>
      inTurn(async () => {
        // All that a key meets on its way changes in one go.
        Object.assign(setup, { mqtt: undefined }, next);
        const fresh = events.update(next.events, monitor.state);
        const oldKodisGone = kodis.update(next.kodis);
        keys.reloaded();
        callers.reloaded();
        if (!dryRun) toasts.open();
        await devices.update(next.devices);
        await doors.update(next, fresh);
        await oldKodisGone;
      }),
    stop: () =>
      inTurn(async () => {
        events.update({}, monitor.state);
        await devices.update([]);
        await doors.stop();
        callers.stop();
        keys.stop();
        runner.stop();
        programs.stop();
        pulse.stop();
        await toasts.stop();
        await kodis.update([]);
      }),
  };
}
