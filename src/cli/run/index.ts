import { loadSetup } from '../../config/load.ts';
import { formatProblem } from '../../parsing/problem.ts';
import { readFlags } from '../shared/flags.ts';
import { complain, consoleLog, untilStopped } from '../shared/terminal.ts';
import { saveMemory } from './engine-flags.ts';
import { serve } from './serve.ts';
import { isSingleInstance } from './single-instance.ts';

export async function run(args: string[]): Promise<number> {
  const { flags } = readFlags(args, { 'dry-run': { type: 'boolean' }, verbose: { type: 'boolean', short: 'v' } });
  const { verbose, 'dry-run': dryRun } = flags;
  saveMemory();
  const stopped = untilStopped();
  const log = consoleLog(verbose);
  const load = (file = flags.config) => loadSetup(file, process.env);
  let reload = async () => {};
  // Set first: with no handler, SIGHUP would end the process.
  process.on('SIGHUP', () => reload());
  const first = load();
  const { setup, problems } = first;
  if (!setup) {
    for (const problem of problems) complain(formatProblem(problem));
    return 2;
  }
  if (!dryRun && !(await isSingleInstance(setup.file))) {
    log.error(
      'another bridge is running with this config, and the two would double every key. `kodi-bridge watch` shows what it does.',
    );
    return 1;
  }
  const onReload = (given: typeof reload) => {
    reload = given;
  };
  await serve({ log, first: { ...first, setup }, load, stopped, onReload, dryRun, verbose });
  return 0;
}
