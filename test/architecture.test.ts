import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';

/** What each folder of src/ may import, besides itself and base/. docs/architecture.md has the same table. */
const MAY_IMPORT = {
  cli: /./,
  bridge: /^(?!cli\/)/,
  http: /^(events|steps)\//,
  mqtt: /^(events|steps)\//,
  gestures: /^(keymap|steps)\//,
  events: /^steps\//,
  keymap: /^steps\//,
  config: /^steps\//,
  pictures: /^(fetch|steps)\//,
  devices: /^(ir\/|kodi\/packet\.ts)/,
  steps: /^$/,
  kodi: /^$/,
  fetch: /^$/,
  ir: /^$/,
  base: /^$/,
};
const NO_IO = /^(gestures|events|ir|steps)\//;

const files = readdirSync('src', { recursive: true }).filter((name) => name.endsWith('.ts'));
const importsOf = (file) =>
  [...readFileSync(join('src', file), 'utf8').matchAll(/(?:from |import\()'([^']+)'/g)].map(([, name]) => name);
const local = (file) =>
  importsOf(file)
    .filter((name) => name.startsWith('.'))
    .map((name) => relative('.', join(dirname(file), name)));

describe('the architecture', () => {
  it('has imports that go one way', () => {
    const wrong = files.flatMap((file) => {
      const [folder] = file.split('/');
      const isAllowed = (target) =>
        target.startsWith(`${folder}/`) || target.startsWith('base/') || MAY_IMPORT[folder].test(target);
      return local(file).flatMap((target) => (isAllowed(target) ? [] : `${file} imports ${target}`));
    });
    assert.deepEqual(wrong, []);
  });

  it('has no import cycle, not even of types', () => {
    const clear = new Set();
    function visit(file, path) {
      assert.ok(!path.includes(file), [...path.slice(path.indexOf(file)), file].join(' > '));
      if (!clear.has(file)) for (const target of local(file)) visit(target, [...path, file]);
      clear.add(file);
    }
    for (const file of files) visit(file, []);
  });

  it('keeps I/O and real timers out of the pure folders', () => {
    const impure = /from 'node:(fs|net|dgram|http|child_process)|setTimeout|Date\.now|systemClock/;
    assert.deepEqual(
      files.filter((file) => NO_IO.test(file) && impure.test(readFileSync(join('src', file), 'utf8'))),
      [],
    );
  });
});
