import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { isolated } from '../../scripts/isolated.js';
import { fakeKodi } from '../support/fake-kodi.ts';
import { fakeLircd } from '../support/fake-lircd.ts';
import { folderWith } from '../support/project.ts';
import { eventually, stopAfterEach } from '../support/running.ts';
import { needing } from './peers/installed.ts';
import { finish, launch } from './peers/process.ts';

// This file needs the npm registry, so it runs outside a namespace, with a Kodi and a lircd that are fakes.
describe('the package, outside the checkout', () => {
  const use = stopAfterEach();
  const env = Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^npm_(package|lifecycle|config_(local_|global_)?prefix)/.test(name))
      .map((name) => [name, undefined]),
  );

  function freshClone() {
    const clone = folderWith();
    const git = (cwd, ...args) =>
      execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args], {
        cwd,
        encoding: 'utf8',
      });
    for (const file of git('.', 'ls-files', '-co', '--exclude-standard').split('\n').filter(existsSync))
      cpSync(file, join(clone, file));
    for (const args of [
      ['init', '-q'],
      ['add', '.'],
      ['commit', '-qm', 'All'],
    ])
      git(clone, ...args);
    return clone;
  }

  async function npm(cwd, ...args) {
    const { status, output } = await finish('npm', [...args, '--prefer-offline'], { cwd, env });
    assert.equal(status, 0, output);
    return output;
  }

  async function sendsAKey(program, args, cwd) {
    const [kodi, lircd] = [await use(fakeKodi()), await use(fakeLircd())];
    const config = `kodi: { den: ${kodi.config()} }\ndevices: { ir: { type: lirc, socket: ${lircd.path} } }\nhttp: false`;
    const folder = folderWith({ 'config.yaml': config });
    const bridge = launch(program, args, {
      cwd,
      env: { ...env, KODI_BRIDGE_CONFIG: join(folder, 'config.yaml'), STATE_DIRECTORY: folder },
    });
    await use({ stop: () => bridge.stop('SIGTERM') });
    await bridge.printed(/connected to lircd/, 1, 60_000);
    await eventually(() => lircd.connections === 1);
    lircd.press('KEY_UP');
    await eventually(() => assert.deepEqual(kodi.keys, ['up']));
    assert.equal(await bridge.stop('SIGTERM'), 0);
  }

  it('starts in a fresh clone with npm start, and installs from npm pack', async () => {
    const [clone, prefix] = [freshClone(), folderWith()];
    await sendsAKey('npm', ['start'], clone);
    const [tarball] = (await npm(clone, 'pack')).match(/kodi-bridge-[\d.]+tgz/);
    await npm(prefix, 'install', '-g', '--prefix', prefix, join(clone, tarball));
    await sendsAKey(join(prefix, 'bin/kodi-bridge'), [], prefix);
  });

  needing('kodi', 'ip').it('drives real Kodi from a fresh clone, with no config', async () => {
    const clone = freshClone();
    // The first start installs from the registry, which cannot be reached from where Kodi runs.
    const first = await finish('npm', ['start', '--', '--version'], { cwd: clone, env });
    assert.equal(first.status, 0, first.output);
    const script = isolated(process.execPath, '--import=tsx', 'test/real/peers/first-start.ts', clone);
    assert.match((await finish(...script, { env })).output, /Kodi did: red$/m);
  });

  it('installs from a git URL', async () => {
    const prefix = folderWith();
    await npm(prefix, 'install', '-g', '--prefix', prefix, `git+file://${freshClone()}`);
    assert.ok(existsSync(join(prefix, 'bin/kodi-bridge')));
    await sendsAKey(join(prefix, 'bin/kodi-bridge'), [], prefix);
  });
});
