import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import fc from 'fast-check';
import { loadBundle } from '../../../src/cli/start/code-cache.ts';
import { folderWith } from '../../support/project.ts';
import { holds } from '../../support/property.ts';

describe("the bundle's bytecode", () => {
  const bundle = (word) => `(function (module) { module.exports = { say: () => '${word}' }; })`;
  function cached() {
    const folder = folderWith({ 'a.js': bundle('one') });
    const file = join(folder, 'a.js');
    const first = loadBundle(file);
    assert.deepEqual([first.exports.say(), first.isCached], ['one', false]);
    first.saveCache();
    assert.deepEqual(readdirSync(folder).sort(), ['a.js', 'a.js.cache']);
    return file;
  }
  const run = (file) => {
    const { exports, isCached } = loadBundle(file);
    return [exports.say(), isCached];
  };

  it('is used once it has been saved', () => assert.deepEqual(run(cached()), ['one', true]));

  it('is not used for other code of the same length', () => {
    const file = cached();
    writeFileSync(file, bundle('two'));
    assert.deepEqual(run(file), ['two', false]);
  });

  it('is not used when it is cut short, or has a wrong byte anywhere', () => {
    const file = cached();
    const whole = readFileSync(`${file}.cache`);
    holds(
      fc.property(fc.nat(whole.length - 1), fc.nat(255), (at, flip) => {
        writeFileSync(`${file}.cache`, flip < 50 ? whole.subarray(0, at) : whole.with(at, whole[at] ^ flip));
        assert.deepEqual(run(file), ['one', false]);
      }),
      50,
    );
  });

  it('is taken by a new Node after the precompiling, which leaves nothing else behind', () => {
    const folder = folderWith({
      'package.json': '{ "type": "module" }',
      'dist/.keep': '',
      'keymaps/.keep': '',
      'tmp/.keep': '',
    });
    for (const name of [
      'dist/bridge.js',
      'dist/load.js',
      'dist/precompile.js',
      'keymaps/default.yaml',
      'keymaps/gamepad.yaml',
    ])
      copyFileSync(name, join(folder, name));
    const node = (...args) => String(execFileSync(process.execPath, args, { env: { TMPDIR: join(folder, 'tmp') } }));
    assert.equal(node(join(folder, 'dist/precompile.js')), '');
    assert.deepEqual(readdirSync(join(folder, 'tmp')), ['.keep']);
    const ask = `import { loadBundle } from '${resolve('src/cli/start/code-cache.ts')}';
      console.log(loadBundle(process.argv[1]).isCached)`;
    assert.equal(node('--import=tsx', '--input-type=module', '-e', ask, join(folder, 'dist/bridge.js')), 'true\n');
  });
});
