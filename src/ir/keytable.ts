// ir-keytable's files: TOML, or the older lines of `scancode KEY_NAME`.
import { createRequire } from 'node:module';
import { isMap, listAt, valueAt } from '../base/values.ts';
import { errorAt, type Problem, warningAt } from '../parsing/problem.ts';
import type { Code } from './protocol.ts';
import { findProtocol, PROTOCOLS, variantFor } from './protocols.ts';

export interface TableKey {
  key: string;
  remote: string | undefined;
  scancode: number;
  /** Undefined in an old table that names no protocol: it then matches any, and cannot be sent. */
  family: string | undefined;
  variant: string | undefined;
}

interface Section {
  name: string | undefined;
  protocols: string[];
  variant?: string | undefined;
  line: number;
  codes: { scancode: string; key: unknown; line(): number }[];
}

const SUPPORTED = PROTOCOLS.map(({ family }) => family).join(', ');
const lowerKeys = (value: unknown) =>
  isMap(value) ? Object.fromEntries(Object.entries(value).map(([k, v]) => [k.toLowerCase(), v])) : {};

function tomlSections(text: string, file: string, problems: Problem[]): Section[] {
  const toml: typeof import('smol-toml') = createRequire(import.meta.url)('smol-toml');
  const lines = text.split('\n').map((line) => line.trim().replace(/["']/g, '').toLowerCase());
  const starts = lines.flatMap((line, index) => (/^\[\[\s*protocols/.test(line) ? index : []));
  try {
    return listAt(lowerKeys(toml.parse(text)), 'protocols')
      .map(lowerKeys)
      .map(({ name, protocol, variant, scancodes, raw }, index) => {
        const lineOf = (word: string) =>
          Math.max(
            lines.findIndex((line, at) => at >= (starts[index] ?? 0) && line.split(/[\s=]/)[0] === word.toLowerCase()),
            starts[index] ?? 0,
          ) + 1;
        return {
          name: (typeof name === 'string' && name) || undefined,
          protocols: [String(protocol ?? (raw ? 'raw' : 'unknown'))],
          variant: typeof variant === 'string' ? variant : undefined,
          line: lineOf('protocol'),
          codes: Object.entries(isMap(scancodes) ? scancodes : {}).map(([scancode, key]) => ({
            scancode,
            key,
            line: () => lineOf(scancode),
          })),
        };
      });
  } catch (error) {
    const [line = 1, column = 1] = ['line', 'column'].map((field) => Number(valueAt(error, field)) || 1);
    const why = String(valueAt(error, 'message')).split('\n')[0]?.replace('Invalid TOML document: ', '');
    problems.push(errorAt({ file, line, column }, `this is not valid TOML: ${why}.`));
    return [];
  }
}

function plainSections(text: string): Section[] {
  const header = /^#\s*table[\s:=]+([^\s,]+)(?:[\s,]+type[\s:=]+(.*))?/im.exec(text);
  const codes = text.split('\n').flatMap((line, index) => {
    const [scancode, key] = line
      .replace(/#.*/, '')
      .trim()
      .replace(/^scancode\s+/i, '')
      .split(/[\s=:]+/);
    return scancode ? { scancode, key, line: () => index + 1 } : [];
  });
  const line = text.slice(0, header?.index ?? 0).split('\n').length;
  return [{ name: header?.[1], protocols: header?.[2]?.split(/[\s,]+/).filter(Boolean) ?? [], line, codes }];
}

export function parseKeyTable(text: string, file: string): { keys: TableKey[]; problems: Problem[] } {
  const problems: Problem[] = [];
  const keys: TableKey[] = [];
  const at = (line: number) => ({ file, line, column: 1 });
  const sections = /^\s*\[/m.test(text) ? tomlSections(text, file, problems) : plainSections(text);
  const isUsable = ({ protocols }: Section) => protocols.length === 0 || protocols.some(findProtocol);

  for (const section of sections) {
    const { name, protocols, variant, line, codes } = section;
    if (!isUsable(section)) {
      const report = sections.some(isUsable) ? warningAt : errorAt;
      problems.push(
        report(at(line), `the protocol "${protocols.join(', ')}" is not supported. These are: ${SUPPORTED}.`),
      );
      continue;
    }
    const found = protocols.flatMap((protocol) => findProtocol(protocol) ?? []);
    for (const code of codes) {
      const scancode = /^(0x[\da-f]{1,8}|\d{1,9})$/i.test(code.scancode) ? Number(code.scancode) : undefined;
      if (scancode === undefined || typeof code.key !== 'string' || !/^\S{1,128}$/.test(code.key)) {
        if (problems.length < 50)
          problems.push(
            errorAt(at(code.line()), 'expected a scancode such as 0x408, and then a key name such as KEY_OK.'),
          );
        continue;
      }
      const entry = { key: code.key, remote: name, scancode };
      if (found.length === 0) keys.push({ ...entry, family: undefined, variant: undefined });
      for (const { protocol, variant: named } of found) {
        keys.push({
          ...entry,
          family: protocol.family,
          variant: variantFor(protocol, scancode, findProtocol(variant ?? '')?.variant ?? named),
        });
      }
    }
  }
  if (keys.length === 0 && problems.length === 0) problems.push(errorAt(at(1), 'this key table has no keys.'));
  return { keys, problems };
}

/** Like the kernel, this goes by the family of the protocol and not by its variant. */
export function keyFinder(keys: readonly TableKey[]): (code: Code) => TableKey | undefined {
  const byCode = new Map(keys.map((key) => [`${key.family} ${key.scancode}`, key]));
  return ({ protocol, scancode }) =>
    byCode.get(`${findProtocol(protocol)?.protocol.family} ${scancode}`) ?? byCode.get(`undefined ${scancode}`);
}
