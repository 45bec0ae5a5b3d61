// The file beside a config that holds its ${NAMES}, so that every command finds the token by itself.
import { statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { attempt, cause, errorCode } from '../base/errors.ts';
import { errorAt, type Problem, startOf, warningAt } from '../parsing/problem.ts';
import { readText } from '../parsing/text-file.ts';
import type { Env } from '../parsing/yaml-file.ts';

export const ENV_FILE = 'kodi-bridge.env';
const LINE = /^(?:export\s+)?([A-Za-z_]\w*)\s*=\s*(?:"(.*)"|'(.*)'|(.*))$/;

/** `env` is the name that the systemd unit has for it. */
export const envFileOf = (config: string) =>
  [ENV_FILE, 'env'].map((name) => join(dirname(config), name)).find((path) => attempt(() => statSync(path).isFile()));

/** As systemd reads it: a # starts a comment only at the start of a line, so a password may have one. */
export function parseEnvFile(text: string, file: string): { values: Map<string, string>; problems: Problem[] } {
  const [values, problems] = [new Map<string, string>(), [] as Problem[]];
  for (const [index, line] of text.split('\n').entries()) {
    const [, name, ...forms] = LINE.exec(line.trim()) ?? [];
    const warn = (message: string) => problems.push(warningAt({ file, line: index + 1, column: 1 }, message));
    if (name && values.has(name)) warn(`${name} is given twice, and this line wins.`);
    if (/\s#/.test(forms[2] ?? ''))
      warn('what follows the # is part of the value. Give a comment its own line, or put the value in quotes.');
    if (name) values.set(name, forms.join(''));
    else if (!/^\s*([#;]|$)/.test(line)) warn('this line is skipped: expected NAME=value.');
  }
  return { values, problems };
}

/** systemd may read the file too, and to it a value ends at the next quote of its kind. */
export function forEnvFile(value: string): string {
  if (/^[\w./:-]*$/.test(value)) return value;
  return value.includes("'") && !/["\\]/.test(value) ? `"${value}"` : `'${value}'`;
}

/** `env`, with the file's values for the names that it lacks. The file is read only once such a name is asked for. */
export function withEnvFile(
  config: string | undefined,
  env: Env,
  unset: string | undefined,
  change = (_name: string, value: string | undefined) => value,
) {
  const path = config === undefined ? undefined : envFileOf(config);
  let read: ReturnType<typeof parseEnvFile> | undefined;
  const values: Record<string, string> = {};
  let unreadable: Problem | undefined;

  function readFile(file: string) {
    try {
      const { text, doubts } = readText(file);
      const parsed = parseEnvFile(text, file);
      return { ...parsed, problems: [...doubts, ...parsed.problems] };
    } catch (error) {
      const why = `cannot read this file of secrets: ${cause(error)}.${errorCode(error) === 'EACCES' ? ' Try again with sudo.' : ''}`;
      unreadable = errorAt(startOf(file), why);
      return { values: new Map<string, string>(), problems: [warningAt(startOf(file), why)] };
    }
  }

  function get(_: Env, name: string): string | undefined {
    if (env[name] === undefined && path !== undefined) read ??= readFile(path);
    const value = change(name, env[name] ?? read?.values.get(name) ?? unset);
    if (typeof value === 'string') values[name] = value;
    return value;
  }
  return {
    env: new Proxy({}, { get }),
    /** Of the names that have been asked for. */
    values: () => ({ ...values }),
    used: () => (read && path ? [{ path, problems: read.problems }] : []),
    /** The one cause of every name that then seems not to be set. */
    unreadable: () => (unset === undefined ? unreadable : undefined),
  };
}
