import { createBridge } from '../../app/bridge.ts';
import { keepLoaded, logProblems } from '../../app/reload.ts';
import { systemClock } from '../../base/clock.ts';
import { cause } from '../../base/errors.ts';
import { absentDefaults, loadSetup, type Setup } from '../../config/load.ts';
import { sends } from '../../devices/registry.ts';
import { formatProblem } from '../../parsing/problem.ts';
import { formatActivity } from '../shared/activity-line.ts';
import { readFlags } from '../shared/flags.ts';
import { complain, consoleLog, untilStopped } from '../shared/terminal.ts';
import { isSingleInstance } from './single-instance.ts';

function summary(setup: Setup): string[] {
  const { file, kodis, devices, keymaps } = setup;
  const noCec = absentDefaults(setup).some(sends('cec'));
  return [
    file === undefined ? 'no config file found, so the defaults apply' : `config: ${file}`,
    `Kodi: ${kodis.map(({ name, host }) => `${name} (${host})`).join(', ')}`,
    `devices: ${devices.map(({ id, type }) => `${id} (${type})`).join(', ') || 'none'}${noCec ? '; no CEC adapter found' : ''}`,
    `keymaps: ${['the built-in map', ...keymaps].join(', ')}`,
  ];
}

export async function run(args: string[]): Promise<number> {
  const { flags } = readFlags(args, { 'dry-run': { type: 'boolean' }, verbose: { type: 'boolean', short: 'v' } });
  const stopped = untilStopped();
  const log = consoleLog(flags.verbose);
  const load = (file = flags.config) => loadSetup(file, process.env);
  let reloading: ReturnType<typeof keepLoaded> | undefined;
  // Set first: with no handler, SIGHUP would end the process.
  process.on('SIGHUP', () => reloading?.reload());
  const first = load();
  const { setup, problems } = first;
  if (!setup) {
    for (const problem of problems) complain(formatProblem(problem));
    return 2;
  }
  if (!flags['dry-run'] && !(await isSingleInstance(setup.file))) {
    log.error(
      'another bridge is running with this config, and the two would double every key. `kodi-bridge watch` shows what it does.',
    );
    return 1;
  }
  for (const line of summary(setup)) log.info(line);
  logProblems(log, problems);

  // One fault must not take the remote away for good.
  process.on('uncaughtException', (error) => {
    log.error(`unexpected fault, carrying on: ${cause(error)}`);
    log.debug(String(error.stack));
  });
  const dryRun = flags['dry-run']
    ? (origin: string, steps: string) => log.info(`${origin}: would run ${steps}`)
    : undefined;
  const bridge = createBridge(setup, { clock: systemClock, log, dryRun });
  if (flags.verbose)
    bridge.monitor.listen((activity) => activity.type !== 'link' && log.debug(formatActivity(activity)));
  reloading = keepLoaded({ clock: systemClock, log, bridge, first, load });
  await bridge.apply(setup);
  await stopped;
  reloading.stop();
  await bridge.stop();
  log.info('stopped');
  return 0;
}
