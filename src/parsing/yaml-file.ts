import yaml, { type Node, type Pair } from 'yaml';
import { isMap } from '../base/values.ts';
import { errorAt, type Place, type Problem, placeIn, warningAt } from './problem.ts';
import { ADD_SPACE, type Issue, quoted, type Schema, validate } from './schema.ts';
import { isSecretName, withoutSecret } from './secrets.ts';
import { escapedForUrl } from './url-variables.ts';
import { MAX_DEPTH, oversize, TOO_DEEP } from './yaml-size.ts';
import { syntaxProblems } from './yaml-syntax.ts';

/** Characters that a file may come to once its aliases are written out. */
const MAX_EXPANDED = 2 * 1024 * 1024;
/** What each value inside an alias counts against that, as it costs far more memory than its characters. */
const ALIASED_VALUE = 40;
const ENV_REFERENCE = /\$(\$?)\{([A-Za-z_]\w*)\}/g;
/** Values below these keys go out as JSON, where 1.0 and 0x10 are numbers. Elsewhere they stay as typed. */
const JSON_KEYS = /^(params|payload|body)$/i;

/** A filter, a call, a block, or one of Home Assistant's own names. */
const JINJA =
  /\{\{\s*(?:[^{}]*[|(]|value_json\b|trigger\.(?:payload|json|to_state))[^{}]*\}\}|\{%-?\s*(?:if|for|set)\b/;
const NOT_JINJA = 'this is not Jinja: {{…}} takes the name of a field and nothing else, as in {{name}}.';
const AFTER_COMMA = 'If it belongs to the text before the comma, put that text in quotes.';

export type Path = readonly (string | number)[];
export type Env = Record<string, string | undefined>;

export interface YamlFile {
  /** Plain data. Undefined when the file cannot be parsed. */
  value: unknown;
  problems: Problem[];
  placeOf(path: Path, atKey?: boolean): Place;
  /** Where the values that equal `text` stand. */
  placesOf(text: string): Place[];
  /** The keys of `map`, which stands at `path`, in the file's order. An object would put numbers first. */
  keysOf(path: Path, map: object): string[];
  /** Validates the value at `path`, and adds each issue to `problems`. */
  check<T>(schema: Schema<T>, input: unknown, path?: Path): T | undefined;
  /** Adds one issue of the value at `path` to `problems`. */
  report(issue: Issue, path?: Path): void;
}

class TooLarge extends Error {}

const startOf = (node: unknown) => (node as Node | null)?.range?.[0] ?? 0;
const endOf = (node: unknown) => (node as Node | null)?.range?.[1] ?? 0;
export const hasOpenBracket = (text: string) =>
  /^[\w.]+\s*\(/.test(text) && text.split('(').length > text.split(')').length;

export const failedYaml = (problem: Problem): YamlFile => ({
  ...parseYaml('', problem.file),
  value: undefined,
  problems: [problem],
});

/** Reads YAML into plain data that keeps what the user typed, and remembers where each part stood. */
export function parseYaml(source: string, file: string, env: Env = {}): YamlFile {
  const lines = new yaml.LineCounter();
  const problems: Problem[] = [];
  const offsets = new WeakMap<object, Map<string, [key: number, value: number]>>();
  const texts = new Map<string, number[]>();
  const anchors = new Map<string, unknown>();
  /** Values that name a missing variable. Whatever else is wrong with them follows from that. */
  const unset = new Set<number>();
  const variables = new Map<number, string>();
  /** Values that a variable has put a secret into: as they are, and as they were typed. */
  const withSecrets = new Map<number, [text: string, typed: string]>();
  /** Keys that may be a piece of a secret, which YAML has cut up. */
  const secretKeys = new Set<number>();
  /** Those above the value that is being read. */
  const keys: string[] = [];
  let isInSecret = false;
  let budget = MAX_EXPANDED;
  let aliases = 0;

  function placeAt(offset: number): Place {
    const { line, col } = lines.linePos(offset);
    return { file, line: Math.max(line, 1), column: Math.max(col, 1) };
  }
  const report = (offset: number, message: string) => problems.push(errorAt(placeAt(offset), message));

  function toText(typed: string, offset: number): string {
    let hasSecret = false;
    const text = typed.replace(ENV_REFERENCE, (whole, escaped: string, name: string, at: number) => {
      if (escaped) return whole.slice(1);
      variables.set(offset, name);
      hasSecret ||= isSecretName(name);
      const value = env[name];
      const [key, isPicture] = [keys.at(-1), keys.at(-1) === 'image' || keys[0] === 'cameras'];
      if (value !== undefined && (key === 'url' || key === 'image'))
        return escapedForUrl(value, typed.slice(0, at), typed.slice(at + whole.length), !isPicture);
      if (value !== undefined) return value;
      unset.add(offset);
      report(
        offset,
        `the environment variable ${name} is not set. Put ${name}=value in the file of secrets beside the config (kodi-bridge.env, or env with the .deb), or write $\${${name}} for the text itself.`,
      );
      return whole;
    });
    budget -= text.length;
    if (hasSecret) withSecrets.set(offset, [text, typed]);
    if (/^\$[A-Z]+_\w+$/.test(typed)) {
      const name = isInSecret && !isSecretName(typed) ? 'NAME' : typed.slice(1);
      problems.push(warningAt(placeAt(offset), `this is taken as it stands. Did you mean "\${${name}}"?`));
    }
    if (typed.includes('{') && aliases === 0 && JINJA.test(typed.slice(0, 2000)))
      problems.push(warningAt(placeAt(offset), NOT_JINJA));
    const known = texts.get(text);
    if (known) known.push(offset);
    else texts.set(text, [offset]);
    return text;
  }

  /** Inside [ ] or { }, YAML cuts `ActivateWindow(Videos,Movies)` at the comma. Takes the pieces back from `rest`. */
  function rejoin(node: unknown, rest: unknown[]): string | undefined {
    if (!yaml.isScalar(node) || node.type !== 'PLAIN' || !hasOpenBracket(node.source ?? '')) return undefined;
    for (let count = 1; count <= Math.min(rest.length, 64); count++) {
      const piece = rest[rest.length - count];
      const end = yaml.isPair(piece) ? endOf(piece.value ?? piece.key) : endOf(piece);
      const text = source.slice(startOf(node), end);
      if (hasOpenBracket(text)) continue;
      rest.length -= count;
      return toText(text.replace(/\s*\n\s*/g, ' '), startOf(node));
    }
    return undefined;
  }

  function toList(items: unknown[], flow: boolean, depth: number, json: boolean): unknown[] {
    const list: unknown[] = [];
    const places = new Map<string, [number, number]>();
    for (const rest = items.toReversed(); rest.length > 0; ) {
      const item = rest.pop();
      places.set(String(list.length), [startOf(item), startOf(item)]);
      list.push((flow ? rejoin(item, rest) : undefined) ?? toValue(item, depth + 1, json));
    }
    offsets.set(list, places);
    return list;
  }

  /** An event may be called `authorized`, so only a map that could be a password in braces counts. */
  const holdsSecret = (key: string, node: unknown) =>
    yaml.isCollection(node) ? node.flow === true && /^(password|token|headers)$/i.test(key) : isSecretName(key);

  function toMap(pairs: Pair[], flow: boolean, depth: number, json: boolean): Record<string, unknown> {
    const entries = new Map<string, unknown>();
    const places = new Map<string, [number, number]>();
    const merged: unknown[] = [];
    const rest = pairs.toReversed();
    const isBelowSecret = isInSecret;
    let followsSecret = false;
    for (let pair = rest.pop(); pair; pair = rest.pop()) {
      const at = startOf(pair.key);
      const key = yaml.isScalar(pair.key) ? (pair.key.source ?? '') : source.slice(at, endOf(pair.key));
      const inner = json || (JSON_KEYS.test(key) && yaml.isCollection(pair.value));
      const isCutOff: boolean = followsSecret && (pair.value === null || source[at - 1] === ',');
      if (isBelowSecret || isCutOff) secretKeys.add(at);
      const shown = secretKeys.has(at) ? 'this' : quoted(key);
      isInSecret = isBelowSecret || isCutOff || holdsSecret(key, pair.value);
      // A login has a colon, and may have lost its @ to the comma.
      followsSecret = flow && (isInSecret || /[:=]/.test(key + (yaml.isScalar(pair.value) ? pair.value.source : '')));
      keys.push(key.toLowerCase());
      const value = (flow ? rejoin(pair.value, rest) : undefined) ?? toValue(pair.value, depth + 1, inner);
      keys.pop();
      isInSecret = isBelowSecret;
      const earlier = places.get(key);
      budget -= key.length;
      if (key === '<<') merged.push(...[value].flat());
      else if (flow && pair.value === null) {
        report(at, `${shown} has no value. ${key.includes(':') && !isCutOff ? ADD_SPACE : AFTER_COMMA}`);
      } else if (earlier)
        report(
          at,
          `${shown} is already given on line ${placeAt(earlier[0]).line}.${isMap(value) ? ' Move what is under it there, and delete this line.' : ''}`,
        );
      else if (/^(__proto__|constructor|prototype)$/.test(key)) report(at, `"${key}" cannot be used as a name.`);
      else {
        entries.set(key, value);
        places.set(key, [at, value === null ? at : startOf(pair.value)]);
      }
    }
    for (const base of merged.filter(isMap)) {
      for (const [key, place] of offsets.get(base) ?? []) {
        if (entries.has(key)) continue;
        entries.set(key, base[key]);
        places.set(key, place);
      }
    }
    const map = Object.fromEntries(entries);
    offsets.set(map, places);
    return map;
  }

  function expand(node: unknown, depth: number, json: boolean): unknown {
    aliases++;
    const value = toValue(node, depth + 1, json);
    aliases--;
    return value;
  }

  function toValue(node: unknown, depth: number, json: boolean): unknown {
    if (aliases > 0) budget -= ALIASED_VALUE;
    if (depth > MAX_DEPTH || budget < 0) {
      report(startOf(node), depth > MAX_DEPTH ? TOO_DEEP : 'this expands to more than 2 MB.');
      throw new TooLarge();
    }
    if (yaml.isAlias(node)) {
      if (anchors.has(node.source)) return expand(anchors.get(node.source), depth, json);
      report(startOf(node), `no anchor has the name after this *. If this is text, put it in quotes.`);
    }
    if (yaml.isNode(node) && node.anchor) anchors.set(node.anchor, node);
    if (yaml.isSeq(node)) return toList(node.items, node.flow === true, depth, json);
    if (yaml.isMap(node)) {
      const typed = node.flow ? source.slice(startOf(node), endOf(node)) : '';
      if (/^\{\{[^{}]*\}\}$/.test(typed)) return toText(typed, startOf(node));
      return toMap(node.items, node.flow === true, depth, json);
    }
    if (!yaml.isScalar(node) || node.value === null) return null;
    const { value, source: typed = '' } = node;
    if (typeof value !== 'string' && (json || String(value) === typed)) return value;
    return toText(typed, startOf(node));
  }

  const tooLarge = oversize(source, new yaml.Lexer());
  if (tooLarge) return failedYaml(errorAt(placeIn(file, source, tooLarge[0]), tooLarge[1]));

  let value: unknown;
  let top = 0;
  try {
    // The library's own check for repeated keys is quadratic.
    const document = yaml.parseDocument(source, { lineCounter: lines, prettyErrors: false, uniqueKeys: false });
    problems.push(...syntaxProblems(document, source, lines.lineStarts, placeAt));
    top = startOf(document.contents);
    if (document.errors.length === 0) value = toValue(document.contents, 0, false);
  } catch (error) {
    if (error instanceof RangeError) report(0, TOO_DEEP);
    else if (!(error instanceof TooLarge)) throw error;
  }

  function offsetOf(path: Path, atKey: boolean): number {
    let at = value;
    let found: [number, number] = [top, top];
    for (const part of path) {
      const places = typeof at === 'object' && at !== null ? offsets.get(at) : undefined;
      const wanted = String(part);
      const key = places?.has(wanted) ? wanted : [...(places?.keys() ?? [])].find((k) => k.toLowerCase() === wanted);
      // A short form can leave out a level, as `{ button: up, repeat: true }` does with `tap`.
      if (key === undefined) continue;
      found = places?.get(key) ?? found;
      at = Reflect.get(at as object, key);
    }
    return found[atKey ? 0 : 1];
  }

  function describe({ atKey, message }: Issue, offset: number): string {
    if (atKey && secretKeys.has(offset) && message.startsWith('unknown key')) return `unknown key. ${AFTER_COMMA}`;
    if (!variables.has(offset)) return message;
    const [text = '', typed = ''] = withSecrets.get(offset) ?? [];
    const forms = text ? [`"${withoutSecret(text)}"`, `"${withoutSecret(text.trim())}"`, quoted(text)] : [];
    const shown = forms.reduce((rest, form) => rest.replaceAll(form, () => quoted(typed)), message);
    return `${shown} The value comes from ${variables.get(offset)}.`;
  }

  function reportIssue(issue: Issue, path: Path = []): void {
    const offset = offsetOf([...path, ...issue.path], issue.atKey);
    if (!unset.has(offset)) report(offset, describe(issue, offset));
  }

  return {
    value,
    problems,
    placeOf: (path, atKey = false) => placeAt(offsetOf(path, atKey)),
    placesOf: (text) => [...new Set(texts.get(text))].map(placeAt),
    keysOf: (path, map) => Object.keys(map).sort((a, b) => offsetOf([...path, a], true) - offsetOf([...path, b], true)),
    check(schema, input, path = []) {
      const result = validate(schema, input);
      if (!result.issues) return result.value;
      for (const issue of result.issues) reportIssue(issue, path);
      return undefined;
    },
    report: reportIssue,
  };
}
