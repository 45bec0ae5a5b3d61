// in-vm.js FILE...: runs test files, or one script, as root under a live systemd, in a virtual machine that has the
// kernel's CEC, IR and input drivers. Its disk forgets every change. It has no network, unless VM_PORTS lists ports of its own
// to offer on loopback. It then reaches loopback as 10.0.2.2, so use that only in a network namespace.
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOTS } from './isolated.js';
import { stage, stageDebs } from './staged.js';

const LIMIT = 25 * 60_000;
const files = process.argv.slice(2);
const { folder, bundles } = stage(files);
const job = join(folder, 'job');
const mocha = ['node_modules/mocha/bin/mocha.js', '--no-config', '--no-package', '--exit', '--timeout', '300000'];
const command = ['node', '--enable-source-maps', ...(files[0].endsWith('.test.ts') ? mocha : []), ...bundles];
mkdirSync(job);
if (files.some((file) => file.endsWith('deb.test.ts'))) stageDebs(folder);
// Debian's own Node takes five times as long to start.
copyFileSync(process.execPath, join(job, 'node'));
const ports = process.env.VM_PORTS?.split(',');
const network = ports
  ? `user,model=virtio-net-pci,${ports.map((port) => `hostfwd=tcp:127.0.0.1:${port}-:${port}`)}`
  : 'none';
if (ports) copyFileSync('/bin/busybox', join(job, 'busybox'));
const connect = 'modprobe virtio_net; /job/busybox ifconfig eth0 10.0.2.15';
const script = [
  '#!/bin/sh -e',
  ports ? connect : '',
  'cp /job/node /usr/bin/',
  'cd /project',
  `exec ${command.join(' ')}`,
];
writeFileSync(join(job, 'run'), script.join('\n'), { mode: 0o755 });

const vm = join(ROOTS, 'vm');
const share = (path, tag) => ['-virtfs', `local,path=${path},mount_tag=${tag},security_model=none`];
const { stdout } = spawnSync(
  'qemu-system-x86_64',
  [
    ...'-m 1000 -cpu Nehalem -nographic -no-reboot'.split(' '),
    ...['-nic', network],
    ...['-kernel', `${vm}/vmlinuz`, '-initrd', `${vm}/initrd`],
    ...[
      '-append',
      'console=ttyS0 quiet panic=-1 net.ifnames=0 mitigations=off lsm=capability init_on_alloc=0 cryptomgr.notests rw',
    ],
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
