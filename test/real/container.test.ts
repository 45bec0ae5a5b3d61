import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'yaml';
import { isolated, ROOTS } from '../../scripts/isolated.js';
import { folderWith } from '../support/project.ts';
import { needing } from './peers/installed.ts';
import { finish } from './peers/process.ts';

const TRY_OVERLAY = 'mkdir a b c d; mount -t overlay none -o lowerdir=a,upperdir=b,workdir=c d';

// The build needs the npm registry, so this file runs outside a namespace, and Kodi in one of its own.
needing('buildah', 'slirp4netns', 'kodi', 'ip', join(ROOTS, 'base')).describe('the container', function () {
  this.timeout(400_000);
  const store = folderWith();
  // vfs works anywhere, but copies every layer whole.
  const hasOverlay = spawnSync('unshare', ['-m', 'sh', '-ec', TRY_OVERLAY], { cwd: folderWith() }).status === 0;
  const driver = hasOverlay ? 'overlay' : 'vfs';
  const storage = ['--root', join(store, 'root'), '--runroot', join(store, 'run'), '--storage-driver', driver];
  async function buildah(...args) {
    const { status, output } = await finish('nice', ['buildah', ...storage, ...args], {
      env: { BUILDAH_ISOLATION: 'chroot' },
    });
    assert.equal(status, 0, output.slice(-3000));
    return output.trim().split('\n').at(-1);
  }

  after(async () => {
    await buildah('rm', '--all');
    spawnSync('umount', [join(store, 'root/overlay')]);
  });

  /** Debian, with this machine's Node, and its way to the registry. */
  async function makeBase() {
    const npm = (...args) => execFileSync('npm', args, { encoding: 'utf8' }).trim();
    const cli = realpathSync(execFileSync('sh', ['-c', 'command -v npm'], { encoding: 'utf8' }).trim());
    const base = await buildah('from', 'scratch');
    const root = await buildah('mount', base);
    const script =
      'cp -a "$1/." "$0"; cp "$2" "$0/usr/local/bin/node"; cp -a "$3" "$0/opt/npm"; ln -s /opt/npm/bin/npm-cli.js "$0/usr/local/bin/npm"; [ -z "$4" ] || cp "$4" "$0/opt/ca.pem"';
    const ca = process.env.NODE_EXTRA_CA_CERTS ?? '';
    execFileSync('sh', ['-ec', script, root, join(ROOTS, 'base'), process.execPath, dirname(dirname(cli)), ca]);
    const env = [
      'PATH=/usr/local/bin:/usr/bin:/bin',
      `npm_config_registry=${npm('config', 'get', 'registry')}`,
      'npm_config_prefer_offline=true',
    ];
    await buildah(
      'config',
      ...[...env, ...(ca ? ['NODE_EXTRA_CA_CERTS=/opt/ca.pem'] : [])].flatMap((one) => ['--env', one]),
      base,
    );
    await buildah('commit', '--quiet', '--rm', '--disable-compression', base, 'base');
    return npm('config', 'get', 'cache');
  }

  it('is built on a local tree, is not root, is healthy, and shows a picture on real Kodi from behind NAT', async () => {
    const cache = await makeBase();
    const flags = [
      '--format',
      'docker',
      '--pull-never',
      '--build-arg',
      'BASE=localhost/base',
      '--volume',
      `${cache}:/root/.npm`,
    ];
    await buildah('build', ...flags, '--tag', 'bridge', '.');
    const container = await buildah('from', '--pull-never', 'localhost/bridge');
    const ports = parse(readFileSync('compose.yaml', 'utf8')).services['kodi-bridge'].ports;
    const job = JSON.stringify({ buildah: ['buildah', ...storage], container, ports });
    const { status, output } = await finish(
      ...isolated(process.execPath, '--import=tsx', 'test/real/peers/behind-nat.ts', job),
    );
    assert.equal(status, 0, output);
    assert.match(output, /^a small picture, and then a card$/m);
  });
});
