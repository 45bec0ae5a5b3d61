import { type Clock, createAlarm, IDLE_TICK, untilTick } from '../base/clock.ts';
import type { Log } from '../base/log.ts';
import { formatProblem, type Problem } from '../base/problem.ts';
import { hasCecAdapter } from '../devices/cec/adapter.ts';
import type { Bridge } from './bridge.ts';
import { watchFiles } from './file-watch.ts';
import type { Loaded } from './setup.ts';

const MAX_LOGGED = 10;
const LOOK_EVERY = 10 * IDLE_TICK;

export function logProblems(log: Log, problems: readonly Problem[]): void {
  const errorsFirst = problems.toSorted((a, b) => a.severity.localeCompare(b.severity));
  for (const problem of errorsFirst.slice(0, MAX_LOGGED))
    log[problem.severity === 'error' ? 'error' : 'info'](formatProblem(problem));
  if (problems.length > MAX_LOGGED)
    log.info(`${problems.length - MAX_LOGGED} more: \`kodi-bridge check\` lists them all`);
}

export interface Reloading {
  clock: Clock;
  log: Log;
  bridge: Bridge;
  first: Loaded;
  load(): Loaded;
}

/** Reloads when a file is saved, or when asked. A bad file leaves the running config as it is. */
export function keepLoaded({ clock, log, bridge, first, load }: Reloading): { reload(): Promise<void>; stop(): void } {
  const watching = watchFiles(clock, log, reload);
  const looking = createAlarm(clock);
  let { files } = first;
  let stopped = false;

  /** With the default devices, an adapter may show only after the start, as USB does at boot. */
  function awaitAdapter(setup: Loaded['setup']): void {
    looking.cancel();
    if (!setup?.defaultDevices || setup.devices.some(({ type }) => type === 'cec')) return;
    looking.set(untilTick(clock, LOOK_EVERY), () => (hasCecAdapter() ? void reload() : awaitAdapter(setup)));
  }

  async function reload(): Promise<void> {
    if (stopped) return;
    const loaded = load();
    watching.follow(loaded.setup ? loaded.files : [...files, ...loaded.files]);
    logProblems(log, loaded.problems);
    if (!loaded.setup) return log.error('not reloaded: the old config keeps running');
    files = loaded.files;
    awaitAdapter(loaded.setup);
    await bridge.apply(loaded.setup);
    log.info('reloaded');
  }

  watching.follow(files);
  awaitAdapter(first.setup);
  return {
    reload,
    stop() {
      stopped = true;
      watching.stop();
      looking.cancel();
    },
  };
}
