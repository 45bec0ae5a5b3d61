import { readFileSync } from 'node:fs';
import { shippedFile } from '../base/package-root.ts';
import { actionStep, buttonStep } from '../steps/step.ts';
import type { Bound } from './entry.ts';

const LINE = /^ {2}([^\s#]+): (?:\{ button: (\w+) \}|([^\s#]+))/;

/**
 * Reads a map from keymaps/. They are YAML keymaps that keep to one `KEY: step` a line, so that a bridge with no files
 * of its own never loads the YAML parser. A test holds this to the same result as the full reader.
 */
export function readBuiltIn(name: string): Map<string, Bound> {
  const file = shippedFile(`keymaps/${name}.yaml`);
  const map = new Map<string, Bound>();
  for (const [index, line] of readFileSync(file, 'utf8').split('\n').entries()) {
    const [, key, button, action = ''] = LINE.exec(line) ?? [];
    const at = { file, line: index + 1, column: 3 };
    if (key) map.set(key.toLowerCase(), { steps: [button ? buttonStep(button) : actionStep(action)], at });
  }
  return map;
}
