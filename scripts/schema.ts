// Writes the JSON Schemas and the unit in config/ from the code that the bridge itself uses.

import { writeFileSync } from 'node:fs';
import { toJsonSchema } from '@valibot/to-json-schema';
import { unitText } from '../src/cli/service/unit.ts';
import { configSchema } from '../src/config/schema.ts';
import { DEFAULT_DEVICES } from '../src/devices/registry.ts';
import { keymapSchema } from '../src/keymap/yaml-keymap.ts';
import { ANY_SCOPE } from '../src/steps/kind.ts';

/** Keeps one copy of each definition, and writes the short ones in place. */
function tidy({ $defs = {}, ...root }) {
  const kept = new Map();
  const walk = (node) => {
    if (Array.isArray(node)) return node.map(walk);
    if (typeof node !== 'object' || node === null) return node;
    const { $ref, ...rest } = node;
    const own = Object.fromEntries(Object.entries(rest).map(([key, value]) => [key, walk(value)]));
    if (!$ref) return own;
    const target = walk($defs[$ref.split('/').pop()]);
    const text = JSON.stringify(target);
    if (text.length < 2000 || !text.includes('"notify"')) return { ...target, ...own };
    if (!kept.has(text)) kept.set(text, `steps${kept.size}`);
    return { $ref: `#/$defs/${kept.get(text)}`, ...own };
  };
  const top = walk(root);
  return { ...top, $defs: Object.fromEntries([...kept].map(([text, name]) => [name, JSON.parse(text)])) };
}

/** The unit for a global install with the default devices. `kodi-bridge service` prints one that fits. */
export const exampleUnit = () =>
  unitText({
    command: ['/usr/bin/env', 'kodi-bridge', 'run'],
    user: undefined,
    devices: DEFAULT_DEVICES,
    paths: [],
    groups: (usual) => usual,
    stateDir: undefined,
    variables: [],
  });

export function jsonSchemas() {
  const convert = (schema) => tidy(toJsonSchema(schema, { target: 'draft-2020-12', errorMode: 'ignore' }));
  return {
    'config/config.schema.json': convert(configSchema(ANY_SCOPE)),
    'config/keymap.schema.json': convert(keymapSchema(ANY_SCOPE)),
  };
}

if (process.argv[1] === import.meta.filename) {
  writeFileSync('config/kodi-bridge.service', exampleUnit());
  for (const [file, schema] of Object.entries(jsonSchemas()))
    writeFileSync(file, `${JSON.stringify(schema, null, 1)}\n`);
}
