import { type Schema, validate } from '../base/schema.ts';
import { UsageError } from './flags.ts';

/** Checks a flag's value as the config would check it. */
export function flagValue<T>(name: string, schema: Schema<T>, typed: string | undefined): T | undefined {
  if (typed === undefined) return undefined;
  const result = validate(schema, typed);
  if (result.issues) throw new UsageError(`--${name}: ${result.issues[0]?.message}`);
  return result.value;
}
