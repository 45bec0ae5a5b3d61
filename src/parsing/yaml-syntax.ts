// Puts the YAML library's complaints into words for someone who does not know YAML.
import type { Document, YAMLError } from 'yaml';
import { errorAt, type Place, type Problem, warningAt } from './problem.ts';
import { ADD_SPACE, LACKS_SPACE } from './schema.ts';
import { TOO_DEEP } from './yaml-size.ts';

const MAX_SYNTAX_ERRORS = 20;
const NO_TAGS =
  'a word that starts with ! is a YAML tag, which is ignored here. For a secret, write "${NAME}", and put NAME=value in kodi-bridge.env beside the config. If it is text, put it in quotes.';

/** The library's own messages for these repeat what was typed, which may be a password. */
const OWN_WORDS: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'YAML is indented with spaces, and this line has a tab.',
  MULTIPLE_DOCS: 'a file holds one YAML document. Remove this `---` line.',
  RESOURCE_EXHAUSTION: TOO_DEEP,
  TAG_RESOLVE_FAILED: 'a word that starts with ! is a YAML tag. If it is text, put it in quotes.',
  BAD_DQ_ESCAPE: "between double quotes, a \\ starts an escape. Write \\\\, or use 'single quotes'.",
  BAD_SCALAR_START: 'a value cannot start with this sign. If it is text, put it in quotes.',
};

function explain(error: YAMLError, line: string): string {
  const own = OWN_WORDS[error.code];
  if (own) return own;
  if (LACKS_SPACE.test(line.replace(/^[\s-]*/, ''))) return `this line cannot be read. ${ADD_SPACE}`;
  if (error.message.includes('same column'))
    return 'this line has too many or too few spaces in front. Lines that belong together start in the same column.';
  // What follows a colon is the text that was typed.
  const message = `${error.message.replace(/(?<=\w): .*|\.$/s, '')}.`;
  if (/\{\{|\$\{/.test(line)) return `${message} Put quotes around a value that holds {{…}} or \${…}.`;
  if (/: .*: |: [*@`%>|]|\(.*[[\]{}]/.test(line)) return `${message} If the value is text, put it in quotes.`;
  return /^(Implicit|Nested)/.test(message)
    ? `${message} Check the spaces in front of this line and the next, and their colons.`
    : message;
}

/** Each line gets one error at most, as the others follow from it. */
export function syntaxProblems(
  { errors, warnings }: Document,
  source: string,
  lineStarts: readonly number[],
  placeAt: (offset: number) => Place,
): Problem[] {
  const byLine = new Map<number, Problem>();
  for (const error of errors) {
    const place = placeAt(error.pos[0]);
    if (byLine.has(place.line) || byLine.size >= MAX_SYNTAX_ERRORS) continue;
    const line = source.slice(lineStarts[place.line - 1], lineStarts[place.line]).slice(0, 500);
    byLine.set(place.line, errorAt(place, explain(error, line)));
  }
  const tags = warnings.slice(0, MAX_SYNTAX_ERRORS).filter(({ code }) => code === 'TAG_RESOLVE_FAILED');
  return [...byLine.values(), ...tags.map(({ pos }) => warningAt(placeAt(pos[0]), NO_TAGS))];
}
