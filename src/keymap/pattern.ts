import { createRequire } from 'node:module';

const MAX_PATTERN = 200;
const MAX_PROGRAM = 2000;

export interface Pattern {
  source: string;
  /** The groups, by number and by name, when the whole text matches in any letter case. */
  match(text: string): Record<string, string> | undefined;
  /** Whether some part of the text matches. */
  finds(text: string): boolean;
}

/** Compiles for RE2, whose time is linear in the text, so that no pattern can hang the service. Throws when invalid. */
export function compilePattern(source: string): Pattern {
  if (source.length > MAX_PATTERN) throw new Error(`a pattern is limited to ${MAX_PATTERN} characters.`);
  const { RE2JS }: typeof import('re2js') = createRequire(import.meta.url)('re2js');
  let compiled: ReturnType<typeof RE2JS.compile>;
  try {
    compiled = RE2JS.compile(source, RE2JS.CASE_INSENSITIVE);
  } catch (error) {
    const why = String(error instanceof Error ? error.message : error).replace('error parsing regexp: ', '');
    const unsupported = /\(\?<?[=!]|\\[1-9]/.test(source) ? ' Look-arounds and back-references are not supported.' : '';
    throw new Error(`/${source}/ is not a valid pattern: ${why.replace('(?i)', '')}.${unsupported}`);
  }
  if (compiled.programSize() > MAX_PROGRAM) throw new Error(`/${source}/ repeats too much. Use * or + for long runs.`);
  return {
    source,
    match(text) {
      const matcher = compiled.matcher(text);
      if (!matcher.matches()) return undefined;
      const numbers = Array.from({ length: compiled.groupCount() + 1 }, (_, index) => index);
      const groups = [...numbers, ...Object.keys(compiled.namedGroups())];
      return Object.fromEntries(groups.map((group) => [group, matcher.group(group) ?? '']));
    },
    finds: (text) => compiled.matcher(text).find(),
  };
}
