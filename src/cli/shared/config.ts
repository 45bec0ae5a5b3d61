import { envFileOf } from '../../config/env-file.ts';
import { findConfig } from '../../config/find.ts';
import { loadSetup, type Setup } from '../../config/load.ts';
import { formatProblem } from '../../parsing/problem.ts';
import { type Schema, validate } from '../../parsing/schema.ts';
import { UsageError } from './flags.ts';
import { complain } from './terminal.ts';

/** The setup for a one-shot command. Undefined, after printing the errors, when the config is bad. */
export function loadOrReport(flag: string | undefined, options?: Parameters<typeof loadSetup>[2]): Setup | undefined {
  const { setup, problems } = loadSetup(flag, process.env, options);
  const secrets = envFileOf(findConfig(flag, process.env) ?? '.');
  for (const problem of problems)
    if (problem.severity === 'error' || (!setup && problem.file === secrets)) complain(formatProblem(problem));
  return setup;
}

/** Checks a flag's value as the config would check it. */
export function flagValue<T>(name: string, schema: Schema<T>, typed: string | undefined): T | undefined {
  if (typed === undefined) return undefined;
  const result = validate(schema, typed);
  if (result.issues) throw new UsageError(`--${name}: ${result.issues[0]?.message}`);
  return result.value;
}
