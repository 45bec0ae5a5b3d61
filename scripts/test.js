// Runs mocha, and gives each file of test/real/ a network namespace or a virtual machine of its own.
//   npm test              everything             npm test -- --unit   no real peers
//   npm test -- ARGS...   mocha's own arguments; a file of test/real/ runs only when it is named
//   REQUIRE_PEERS=1       a skip is a failure    JOBS=N               real files at one time
//   NOISE_MINUTES=N       how much noise the IR decoder hears
//   KODI=19, 20 or 21     that Kodi alone        LIBCEC=6 or 7        that libcec alone
//   KEEP_PACKAGES=1       test those in release/, and build none
//   ALL_DEBS=1            build every .deb, and have lintian read each
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { canIsolate, isolated, peerEnv, ROOTS, withoutCertificates } from './isolated.js';

/** Files that run again, on other versions of their peer. */
const VERSIONS = [
  [/^(keys|keymaps|events|profiles|beside-kodi|borrowing)\./, { KODI: '19' }],
  [/^(keys|keymaps|lircmap|events|profiles|doorbell|senders|beside-kodi|borrowing)\./, { KODI: '21' }],
  [/^(cec-ir|restarts)\./, { LIBCEC: '7' }],
  [/^setting-up\./, { LIBCEC: '7' }, ['--fgrep', 'CEC adapter']],
];
/** The packages that a file installs. */
const PACKAGES = {
  'addon-bridge.test.ts': ['x64.zip'],
  'setup.test.ts': ['x64.zip'],
  'release-files.test.ts': [
    'x64.zip',
    'arm64.zip',
    'amd64.deb',
    'all.deb',
    ...(process.env.ALL_DEBS ? ['arm64.deb', 'armhf.deb'] : []),
  ],
  '32-bit.test.ts': ['arm.zip', 'armhf.deb'],
  'deb.test.ts': ['amd64.deb'],
};
/** What meets bytes, word sizes or the kernel. The rest is the same JavaScript anywhere, and too slow under emulation. */
const ON_ARM = /^test\/(linux|devices|ir\/files|kodi\/eventserver|input\/gestures\/cases)/;
/** These pack or install. They make their own namespaces where they need one. */
const NEEDS_REGISTRY = /(package|container)\.test\.ts$/;
const MAX_RERUNS = 2;

const { KODI, LIBCEC, REQUIRE_PEERS, KEEP_PACKAGES, JOBS = 2 } = process.env;
const MOCHA = ['node_modules/mocha/bin/mocha.js', '--forbid-only', ...(REQUIRE_PEERS ? ['--forbid-pending'] : [])];
const REAL = '--no-config --import=tsx --exit --timeout 120000'.split(' ');
const isInstalled = (name) => peerEnv.PATH.split(':').some((folder) => existsSync(join(folder, name)));
const isReal = (word) => word.includes('test/real/');
const testsIn = (path) =>
  path.endsWith('.ts')
    ? [path]
    : readdirSync(path, { recursive: true }).flatMap((name) => (name.endsWith('.test.ts') ? join(path, name) : []));

const typed = process.argv.slice(2);
const isWhole = typed.length === 0;
const real = (isWhole ? ['test/real'] : typed.filter(isReal)).flatMap(testsIn).sort();
const forMocha = typed.filter((word) => !isReal(word) && word !== '--unit');
const namesUnitTests = (word) => /(^|\/)test\//.test(word) && existsSync(word);
const [failed, reruns, skipped] = [[], [], []];

function runNow(name, args, env) {
  if (spawnSync(process.execPath, args, { env, stdio: 'inherit' }).status !== 0) failed.push(name);
}

/** Whether it passed. Its output is printed at its end, as another job runs beside it. */
async function passes({ name, command: [program, ...args], env }) {
  const usual = NEEDS_REGISTRY.test(name) ? peerEnv : withoutCertificates(peerEnv);
  const child = spawn(program, args, { env: { ...usual, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  const output = [];
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (bytes) => output.push(bytes));
  const [status] = await once(child, 'close');
  console.log(`\n${name}:${Buffer.concat(output)}`);
  return status === 0;
}

/** Two peers side by side can starve each other of frames. So what fails runs once more by itself, and is named. */
async function inTurn(jobs) {
  async function work() {
    for (let job = jobs.shift(); job; job = jobs.shift()) {
      if (await passes(job)) continue;
      if (isWhole && reruns.length < MAX_RERUNS) reruns.push(job);
      else failed.push(job.name);
    }
  }
  await Promise.all(Array.from({ length: Number(JOBS) }, work));
}

function withPeers(file) {
  const flags = forMocha.filter((word) => !namesUnitTests(word));
  // Kodi 21's tree has no Node, which is what these files need.
  const usual = /\/(addon-bridge|setup)\.test\.ts$/.test(file) && !KODI ? { KODI: '21' } : {};
  const others = KODI || LIBCEC ? [] : VERSIONS.filter(([name]) => name.test(basename(file)));
  return [[undefined, usual], ...others].map(([, env, only = []]) => {
    const command = [process.execPath, ...MOCHA, ...REAL, ...(flags.length > 0 ? flags : only), file];
    const name = `${new URLSearchParams(env)} ${file}`.trim();
    return { name, env, command: NEEDS_REGISTRY.test(file) ? command : isolated(...command).flat() };
  });
}

function emulated(root, ...script) {
  const name = script.slice(0, 2).join(' ');
  if (existsSync(join(ROOTS, root))) return [{ name, command: [process.execPath, ...script] }];
  skipped.push(name);
  return [];
}

if (real.length === 0 || isWhole || forMocha.some(namesUnitTests))
  runNow('the unit tests', [...MOCHA, ...forMocha], withoutCertificates(peerEnv));

const hasPeers = ['kodi', 'lircd', 'cec-client', 'mosquitto'].some(isInstalled);
const inVm = real.filter((file) => file.includes('test/real/vm/'));
const onHost = real.filter((file) => !inVm.includes(file));
const runnable = onHost.filter((file) => (hasPeers || !isWhole) && (NEEDS_REGISTRY.test(file) || canIsolate()));
skipped.push(...onHost.filter((file) => !runnable.includes(file)));

// Before any peer runs, as packing takes both cores.
const packages = new Set([...runnable, ...inVm].flatMap((file) => PACKAGES[basename(file)] ?? []));
if (packages.size > 0 && hasPeers && isInstalled('7z') && !KEEP_PACKAGES)
  runNow('packing', ['--import=tsx', 'scripts/package/main.ts', ...packages], peerEnv);

const onArm = testsIn('test').filter((file) => ON_ARM.test(file));
const emulators = [
  ...inVm.flatMap((file) => emulated('vm', 'scripts/in-vm.js', file)),
  ...(isWhole ? ['arm64', 'armhf'] : []).flatMap((arch) => emulated(arch, 'scripts/on-arm.js', arch, ...onArm)),
];
// An emulator takes a whole core. The package's test bears a Kodi beside it, but the others time keys, and so come last.
const isDeb = ({ name }) => name.endsWith('deb.test.ts');
const startsVm = ({ name }) => name.endsWith('setup-devices.test.ts');
const withKodi = runnable.flatMap(withPeers);
await inTurn([...emulators.filter(isDeb), ...withKodi.filter((job) => !startsVm(job))]);
await inTurn([...emulators.filter((job) => !isDeb(job)), ...withKodi.filter(startsVm)]);
for (const job of reruns) if (!(await passes(job))) failed.push(job.name);

for (const { name } of reruns) console.log(`Failed at first, and was run again by itself: ${name}`);
if (skipped.length > 0)
  console.log(
    `Skipped ${skipped.length} runs with real peers. They need scripts/install-peers.sh, and the right to make a network namespace.`,
  );
for (const name of failed) console.log(`Failed: ${name}`);
process.exitCode = failed.length > 0 || (REQUIRE_PEERS && skipped.length > 0) ? 1 : 0;
