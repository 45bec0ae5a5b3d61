// Changes one gesture in the text of a YAML keymap. Every other character stays, so comments and layout are kept.
import { isMap, isScalar, type Node, type Pair, parseDocument, type YAMLMap } from 'yaml';
import { GESTURES } from '../keymap/entry.ts';
import { windowId } from '../kodi/names/windows.ts';
import { asYaml } from './choices.ts';

export interface Change {
  key: string;
  window: string | undefined;
  gesture: string;
  /** Undefined removes the gesture. */
  step: string | undefined;
}

const OPTIONS: readonly string[] = [...GESTURES, 'hold_time', 'repeat'];

const rangeOf = (node: unknown) => (node as Node | null)?.range ?? [0, 0, 0];
const nameOf = ({ key }: Pair) => (isScalar(key) ? (key.source ?? '') : '').toLowerCase();
const isEmpty = (node: unknown) => node === null || (isScalar(node) && node.value === null);
const isOpen = (source: string) => /^[\w.]+\s*\(/.test(source) && source.split('(').length > source.split(')').length;

export function changeBinding(text: string, { key, window, gesture, step }: Change): string {
  const splice = (from: number, to: number, added: string) => text.slice(0, from) + added + text.slice(to);
  const lineStart = (at: number) => text.lastIndexOf('\n', at - 1) + 1;
  const lineEnd = (at: number) => at + text.slice(at).search(/\n|$/);
  const indentOf = (pair: Pair) => ' '.repeat(rangeOf(pair.key)[0] - lineStart(rangeOf(pair.key)[0]));
  const afterColon = (pair: Pair) => text.indexOf(':', rangeOf(pair.key)[1]) + 1;

  /** Inside { }, YAML cuts `Seek(1,2)` at the comma, so the pieces after a pair may still be its own. */
  function endOf(map: YAMLMap, pair: Pair): number {
    if (isEmpty(pair.value))
      return Math.max(afterColon(pair), rangeOf(pair.value)[1] - rangeOf(pair.value)[0] && rangeOf(pair.value)[1]);
    let [start, end] = rangeOf(pair.value);
    for (const next of map.flow ? map.items.slice(map.items.indexOf(pair) + 1) : [])
      if (isOpen(text.slice(start, end))) end = rangeOf(next.value ?? next.key)[1];
    return text.slice(0, end).trimEnd().length;
  }

  /** `names: step` as lines at this indent, or in braces without one. A key's gestures are always on its own line. */
  function nested([name = '', ...rest]: string[], indent: string | undefined): string {
    if (rest.length === 0) return `${name}: ${step}`;
    if (indent === undefined || rest.length === 1) return `${asYaml(name)}: { ${nested(rest, undefined)} }`;
    return `${asYaml(name)}:\n${indent}  ${nested(rest, `${indent}  `)}`;
  }

  function append(map: YAMLMap, path: string[]): string {
    const last = map.items.at(-1);
    if (map.flow) {
      const at = last ? rangeOf(last.value ?? last.key)[1] : rangeOf(map)[0] + 1;
      return splice(at, at, last ? `, ${nested(path, undefined)}` : ` ${nested(path, undefined)} `);
    }
    const [indent, at] = [indentOf(last as Pair), lineEnd(endOf(map, last as Pair))];
    return splice(at, at, `\n${indent}${nested(path, indent)}`);
  }

  function remove(map: YAMLMap, pair: Pair): string {
    const [start, end] = [rangeOf(pair.key)[0], endOf(map, pair)];
    if (!map.flow) return splice(lineStart(start), lineEnd(end) + 1, '');
    const comma = /^\s*, */.exec(text.slice(end))?.[0];
    return comma ? splice(start, end + comma.length, '') : splice(text.slice(0, start).search(/,?\s*$/), end, '');
  }

  /** `KEY: Back` is short for `KEY: { tap: Back }`, and `KEY: { button: up, repeat: true }` has an option beside it. */
  function spellOut(map: YAMLMap, pair: Pair): string {
    const [from, end, indent] = [afterColon(pair), endOf(map, pair), `\n${indentOf(pair)}  `];
    const { value } = pair;
    const repeat = isMap(value) ? value.items.find((item) => nameOf(item) === 'repeat') : undefined;
    const option = repeat ? [text.slice(rangeOf(repeat.key)[0], rangeOf(repeat.value)[1])] : [];
    const without = repeat ? remove(value as YAMLMap, repeat) : text;
    const tap = without.slice(from, Math.max(end - (text.length - without.length), from)).trimEnd();
    const indented = map.flow ? tap : tap.replaceAll('\n', '\n  ');
    const parts = [...(gesture === 'tap' ? [] : [`tap:${indented}`]), ...option, `${gesture}: ${step}`];
    return splice(from, end, map.flow ? ` { ${parts.join(', ')} }` : indent + parts.join(indent));
  }

  function edit(map: YAMLMap, path: string[]): string {
    const [name = '', ...rest] = path;
    const isWindow = rest.length === 2 && window !== undefined;
    const pair = map.items.findLast((one) =>
      isWindow ? windowId(nameOf(one)) === windowId(name) : nameOf(one) === name.toLowerCase(),
    );
    if (!pair) return step === undefined ? text : append(map, path);
    const { value } = pair;
    const replace = (added: string) => splice(afterColon(pair), endOf(map, pair), added);
    if (rest.length === 0) return step === undefined ? remove(map, pair) : replace(` ${step}`);
    if (isEmpty(value)) {
      if (step === undefined) return text;
      if (map.flow || endOf(map, pair) > afterColon(pair)) return replace(` { ${nested(rest, undefined)} }`);
      const [indent, at] = [`${indentOf(pair)}  `, lineEnd(afterColon(pair))];
      return splice(at, at, `\n${indent}${nested(rest, indent)}`);
    }
    const names = isMap(value) ? value.items.map(nameOf) : [];
    const hasGestures = names.some((one) => OPTIONS.includes(one) && one !== 'repeat') || names.join() === 'repeat';
    if (rest.length > 1 && !isMap(value)) throw new Error(`"${name}" is written in a way that the page cannot change`);
    if (rest.length === 1 && step === undefined) {
      const gestures = hasGestures ? names.filter((one) => GESTURES.some((known) => known === one)) : ['tap'];
      if (!gestures.includes(gesture)) return text;
      if (gestures.length === 1) return remove(map, pair);
    }
    return rest.length > 1 || hasGestures ? edit(value as YAMLMap, rest) : spellOut(map, pair);
  }

  const path = window === undefined ? ['keys', key, gesture] : ['windows', window, key, gesture];
  const { contents } = parseDocument(text, { uniqueKeys: false });
  if (isMap(contents)) return edit(contents, path);
  return step === undefined ? text : `${text.replace(/(?<=[^\n])$/, '\n')}${nested(path, '')}\n`;
}
