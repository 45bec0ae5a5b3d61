import assert from 'node:assert/strict';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { forEnvFile, parseEnvFile } from '../../src/config/env-file.ts';
import { saveSecrets } from '../../src/config/starter.ts';
import { folderWith, load } from '../support/project.ts';
import { holds } from '../support/property.ts';

describe('the file of secrets beside a config', () => {
  const tokenOf = (files, env = {}) => load('http: { token: "${T}" }', files, env).setup?.http.token;

  it('gives the names that the environment lacks, under either of its names', () => {
    assert.equal(tokenOf({ 'kodi-bridge.env': '# a\nexport T = "a#b"' }), 'a#b');
    assert.equal(tokenOf({ env: Buffer.from('\ufeffT=a=b\r\n', 'utf16le') }), 'a=b');
    assert.equal(tokenOf({ env: 'T=file' }, { T: 'shell' }), 'shell');
    assert.equal(tokenOf({ 'env/bin': 'T=python' }), undefined);
  });

  it('is the one error when it cannot be read, in place of each name that then seems not to be set', () => {
    const { messages } = load('http: { token: "${T}" }\nkodi: { host: "${K}" }', { env: 'T=a'.padEnd(9_000_000) });
    assert.equal(messages.length, 1);
    assert.match(messages[0], /^env:1:1: cannot read this file of secrets/);
  });

  it('warns of a line that it cannot read, and does not repeat it', () =>
    assert.deepEqual(load('http: { token: "${T}" }', { env: 'T=a\nP: hunter2' }).messages, [
      'env:2:1: warning: this line is skipped: expected NAME=value.',
    ]));

  it('warns of a comment after a value, a name that is given twice, and a foreign code page', () => {
    const warnings = (env) => load('http: { token: "${T}" }', { env }).messages.join();
    assert.match(warnings('T=a\nP=b # mine'), /^env:2:1: warning: what follows the #/);
    assert.match(warnings('T=a\nT=b'), /^env:2:1: warning: T is given twice/);
    assert.match(warnings(Buffer.from('T=a\nP=\xc3\xf3\xec\xe8', 'latin1')), /another code page/);
  });

  it('quotes an apostrophe so that systemd keeps it too', () =>
    assert.deepEqual(['a b', "it's", 'a "b"'].map(forEnvFile), ["'a b'", `"it's"`, `'a "b"'`]));

  it('gives back any value that was saved, keeps the rest, and is private', () => {
    const folder = folderWith();
    const path = join(folder, 'kodi-bridge.env');
    saveSecrets(join(folder, 'config.yaml'), { KEPT: 'a' });
    holds(
      fc.property(fc.string({ unit: fc.constantFrom(...'a #=\'"$é\\') }), (value) => {
        saveSecrets(join(folder, 'config.yaml'), { KEPT: 'b' });
        saveSecrets(join(folder, 'config.yaml'), { P: value }, { replace: true });
        assert.deepEqual(Object.fromEntries(parseEnvFile(readFileSync(path, 'utf8'), '').values), {
          KEPT: 'a',
          P: value,
        });
      }),
      30,
    );
    assert.equal(statSync(path).mode & 0o777, 0o600);
  });
});
