import { formatProblem } from '../base/problem.ts';
import { loadSetup, type Setup } from '../bridge/setup.ts';
import { complain } from './output.ts';

/** The setup for a one-shot command. Undefined, after printing the errors, when the config is bad. */
export function loadOrReport(flag: string | undefined, options?: Parameters<typeof loadSetup>[2]): Setup | undefined {
  const { setup, problems } = loadSetup(flag, process.env, options);
  for (const problem of problems) if (problem.severity === 'error') complain(formatProblem(problem));
  return setup;
}
