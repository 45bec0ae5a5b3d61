// in-vm.js FILE...: runs test files, or one script, as root under a live systemd, in a virtual machine that has the
// kernel's CEC, IR and input drivers and no network. Its disk forgets every change.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOTS, stage } from './staged.js';

const LIMIT = 25 * 60_000;
const files = process.argv.slice(2);
const { folder, bundles } = stage(files);
const job = join(folder, 'job');
const mocha = ['node_modules/mocha/bin/mocha.js', '--no-config', '--no-package', '--exit', '--timeout', '300000'];
const command = ['node', ...(files[0].endsWith('.test.ts') ? mocha : []), ...bundles];
mkdirSync(job);
writeFileSync(join(job, 'run'), `#!/bin/sh\ncd /project && exec ${command.join(' ')}\n`, { mode: 0o755 });

const vm = join(ROOTS, 'vm');
const share = (path, tag) => ['-virtfs', `local,path=${path},mount_tag=${tag},security_model=none`];
const { stdout } = spawnSync(
  'qemu-system-x86_64',
  [
    ...'-m 1500 -cpu max -nographic -no-reboot -nic none'.split(' '),
    ...['-kernel', `${vm}/vmlinuz`, '-initrd', `${vm}/initrd`],
    ...['-append', 'console=ttyS0 quiet panic=-1 mitigations=off rw'],
    ...['-drive', `file=${vm}/disk.img,if=virtio,format=raw,snapshot=on`],
    ...share(job, 'job'),
    ...share(folder, 'project'),
  ],
  { stdio: ['ignore', 'pipe', 'inherit'], timeout: LIMIT, encoding: 'utf8', maxBuffer: 1e8 },
);
const read = (name) => (existsSync(join(job, name)) ? readFileSync(join(job, name), 'utf8') : undefined);
console.log(read('out') ?? '');
if (read('status') === undefined) console.log(`The virtual machine did not finish:\n${stdout?.slice(-3000)}`);
process.exitCode = Number(read('status') ?? 1);
