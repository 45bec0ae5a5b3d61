import { printable } from '../../base/log.ts';
import { loadSetup } from '../../config/load.ts';
import { formatProblem } from '../../parsing/problem.ts';
import { readFlags } from '../shared/flags.ts';
import { runningStatus } from '../shared/running-bridge.ts';
import { print, printJson } from '../shared/terminal.ts';
import { discover } from './discover.ts';
import { examine } from './examine.ts';
import { broken, ok, warning } from './finding.ts';
import { fix, undo } from './fix.ts';

export async function doctor(args: string[]): Promise<number> {
  const on = { type: 'boolean' } as const;
  const { flags } = readFlags(args, { json: on, discover: on, fix: on, yes: on, undo: on });
  const { setup, problems, files } = loadSetup(flags.config, process.env);
  if (setup && flags.undo) return undo(setup);
  if (setup && flags.fix && !(await fix(setup, flags.yes === true))) return 1;
  const config = problems.map((problem) =>
    (problem.severity === 'error' ? broken : warning)('config', formatProblem(problem)),
  );
  if (setup) config.unshift(ok('config', files.join(', ') || 'none found, so the defaults apply'));
  const [links = [], found = []] = await Promise.all([
    setup && runningStatus(setup).then((running) => examine(setup, running)),
    flags.discover ? discover() : [],
  ]);
  const findings = [...config, ...links, ...found];
  const faults = findings.filter(({ status }) => status === 'broken').length;

  if (flags.json) printJson({ ok: faults === 0, findings });
  else {
    for (const { status, subject, message } of findings)
      print(printable(`${(status === 'broken' ? 'BROKEN' : status).padEnd(8)}${subject}: ${message}`));
    print(faults === 0 ? '\nAll links work.' : `\n${faults} ${faults === 1 ? 'thing needs' : 'things need'} mending.`);
  }
  return setup ? Math.min(faults, 1) : 2;
}
