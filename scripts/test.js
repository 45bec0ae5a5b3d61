// Runs the unit tests, then each file of test/real/ in a network namespace of its own.
//   npm test -- FILE...   only these files       npm test -- --unit   no real peers
//   REQUIRE_PEERS=1       a skip is a failure    JOBS=N               real files at one time
//   NOISE_MINUTES=N       how much noise the IR decoder hears
//   KODI=19, 20 or 21     that Kodi alone        LIBCEC=6 or 7        that libcec alone
//   KEEP_PACKAGES=1       test those in release/, and build none
//   ALL_DEBS=1            build every .deb, and have lintian read each
import { spawn } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { bundleTests } from './bundle-tests.js';
import { canIsolate, isolated, peerEnv, ROOTS, withoutCertificates } from './isolated.js';

/** Files that run again, on other versions of their peer. */
const VERSIONS = [
  [/^(keys|keymaps|events|profiles)\./, { KODI: '19' }],
  [/^(keys|keymaps|events|profiles|doorbell|senders)\./, { KODI: '21' }],
  [/^(cec-ir|restarts)\./, { LIBCEC: '7' }],
  [/^setting-up\./, { LIBCEC: '7', ONLY: 'CEC adapter' }],
];
/** Files that run on another Kodi than 20 alone: its tree has no Node. */
const ONLY_ON = [[/^addon-bridge\./, { KODI: '21' }]];
/** The packages that a file installs. */
const PACKAGES = {
  'addon-bridge.test.ts': ['x64.zip'],
  'release-files.test.ts': [
    'x64.zip',
    'arm64.zip',
    'amd64.deb',
    'all.deb',
    ...(process.env.ALL_DEBS ? ['arm64.deb'] : []),
  ],
  'deb.test.ts': ['amd64.deb'],
};
/** Unit tests mostly wait for sockets and child processes, so they take more jobs than there are cores. */
const UNIT_JOBS = 4;
/** The unit tests that take seconds, the slowest last. */
const SLOW =
  `docs/limits-files app/reload ir/fingerprint docs/limits-steps released/examples docs/limits-api cli/first-hour
  released/room docs/limits-toasts cli/commands ir/decoder docs/commands released/commands`.split(/\s+/);
const slowness = (file) => SLOW.findIndex((name) => file.endsWith(`test/${name}.test.ts`));

/** What meets bytes, word sizes or the kernel. The rest is the same JavaScript anywhere, and too slow under emulation. */
const runsOnArm = (file) => /^test\/(linux|devices|ir\/files|kodi\/eventserver|input\/gestures\/cases)/.test(file);

const asked = process.argv.slice(2).filter((word) => !word.startsWith('--'));
const all = readdirSync('test', { recursive: true })
  .filter((name) => name.endsWith('.test.ts'))
  .map((name) => `test/${name}`);
const files = asked.length > 0 ? asked : all.sort();
const unit = files.filter((file) => !file.includes('test/real/'));
const withPeers = process.argv.includes('--unit') ? [] : files.filter((file) => !unit.includes(file));
const longestFirst = (a, b) => statSync(b).size - statSync(a).size;
const inVm = withPeers.filter((file) => file.includes('test/real/vm/')).sort(longestFirst);
const real = withPeers.filter((file) => !inVm.includes(file));
const totals = { passing: 0, failing: 0, pending: 0 };
/** Less optimising and less collecting, which saves a twentieth of the time. */
const V8_FLAGS = ['--interrupt-budget=1000000', '--max-semi-space-size=32'];
const MOCHA = ['node_modules/mocha/bin/mocha.js', '--exit', '--forbid-only'];
const mocha = (...args) => [process.execPath, ...MOCHA, ...args];

/** Packing, installing the package and building the container do. Those tests make their own namespaces where they need one. */
const needsRegistry = (file) => /(package|container)\.test\.ts$|^scripts\/package\//.test(file);

/** Gives the counts of one run. */
function run([program, ...args], env = {}) {
  const usual = args.some(needsRegistry) ? peerEnv : withoutCertificates(peerEnv);
  const startedAt = Date.now();
  return new Promise((resolve) => {
    const child = spawn(program, args, { env: { ...usual, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
    let output = Object.entries(env)
      .map((entry) => `\n  With ${entry.join('=')}:`)
      .join('');
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => {
        output += text;
      });
    child.on('close', (status) => {
      const count = (kind) => Number(new RegExp(`^ {2}(\\d+) ${kind}`, 'm').exec(output)?.[1] ?? 0);
      console.log(`${output.trimEnd()}\n  ${Math.round((Date.now() - startedAt) / 1000)} s for ${args.at(-1)}`);
      resolve({
        passing: count('passing'),
        pending: count('pending'),
        failing: count('failing') || Number(status !== 0),
      });
    });
  });
}

function tally(counts) {
  for (const kind of Object.keys(totals)) totals[kind] += counts[kind];
}

/** Two peers side by side can starve each other of frames. So what fails runs once more by itself, and is named. */
const [failed, MAX_RERUNS] = [[], 2];
async function inTurn(jobs) {
  async function work() {
    for (let job = jobs.shift(); job; job = jobs.shift()) {
      const counts = await run(job.command, job.env);
      if (counts.failing === 0 || asked.length > 0 || failed.length === MAX_RERUNS) tally(counts);
      else failed.push(job);
    }
  }
  await Promise.all(Array.from({ length: Number(process.env.JOBS ?? 2) }, work));
}

const slowestFirst = unit.toSorted((a, b) => slowness(b) - slowness(a));
// Files that are asked for run from their source, so that a failure names its own lines.
const [compiled, loader] =
  asked.length > 0 ? [slowestFirst, ['--import=tsx']] : [await bundleTests(slowestFirst), V8_FLAGS];
// Dealt there and back, so that each job gets its part of the slow ones.
const jobOf = (index) => Math.min(index % (2 * UNIT_JOBS), 2 * UNIT_JOBS - 1 - (index % (2 * UNIT_JOBS)));
const shares = Array.from({ length: UNIT_JOBS }, (_, job) => compiled.filter((_, index) => jobOf(index) === job));
const unitMocha = [process.execPath, ...loader, ...MOCHA, '--no-config', '--timeout', '10000', '--reporter', 'dot'];
await Promise.all(shares.map((share) => share.length > 0 && run([...unitMocha, ...share]).then(tally)));

// With no peer at all, the few files that need none are left out too, so that the run stays under a minute.
const hasPeers = ['kodi', 'lircd', 'cec-client', 'mosquitto'].some((name) =>
  peerEnv.PATH.split(':').some((folder) => existsSync(join(folder, name))),
);
const runnable = real.filter((file) => (hasPeers || asked.length > 0) && (needsRegistry(file) || canIsolate()));
if (runnable.length < real.length) {
  console.log(
    '\nSkipped the tests with real peers: they need those, unshare and ip, and the right to make a network namespace.',
  );
  totals.pending += real.length - runnable.length;
}
const others = process.env.KODI || process.env.LIBCEC ? [] : VERSIONS;
const queue = runnable
  .sort(longestFirst)
  .flatMap((file) => [
    [file, (!process.env.KODI && ONLY_ON.find(([name]) => name.test(basename(file)))?.[1]) || {}],
    ...others.filter(([name]) => name.test(basename(file))).map(([, env]) => [file, env]),
  ]);
const jobs = queue.map(([file, env]) => {
  const command = mocha('--timeout', '120000', '--fgrep', env.ONLY ?? '', file);
  return { name: file, command: needsRegistry(file) ? command : isolated(...command).flat(), env };
});
// Before any peer runs, as packing takes both cores.
const packages = new Set([...runnable, ...inVm].flatMap((file) => PACKAGES[basename(file)] ?? []));
const canPack = hasPeers && peerEnv.PATH.split(':').some((folder) => existsSync(join(folder, '7z')));
if (packages.size > 0 && canPack && !process.env.KEEP_PACKAGES)
  tally(await run([process.execPath, '--import=tsx', 'scripts/package/main.ts', ...packages]));

const isWhole = asked.length === 0 && withPeers.length > 0;
const emulated = [
  ...inVm.map((file) => ['vm', 'scripts/in-vm.js', file]),
  ...(isWhole ? ['arm64', 'armhf'] : []).map((arch) => [arch, 'scripts/on-arm.js', arch, ...unit.filter(runsOnArm)]),
];
const installed = emulated.filter(([root]) => existsSync(join(ROOTS, root)));
totals.pending += emulated.length - installed.length;
const inEmulators = installed.map(([, ...script]) => ({
  name: script.slice(0, 2).join(' '),
  command: [process.execPath, ...script],
}));
// An emulator takes a whole core. The package's test bears a Kodi beside it, but the others time keys, and so come last.
const isPackages = ({ name }) => name.endsWith('deb.test.ts');
await inTurn([...inEmulators.filter(isPackages), ...jobs]);
await inTurn(inEmulators.filter((job) => !isPackages(job)));
for (const { command, env } of failed) tally(await run(command, env));

for (const { name, env = {} } of failed)
  console.log(`\nFailed at first, and was run again by itself: ${name} ${new URLSearchParams(env)}`);
if (totals.pending > 0) console.log('\nscripts/install-peers.sh installs what the skipped tests need.');
console.log(`\n${totals.passing} passed, ${totals.failing} failed, ${totals.pending} skipped`);
process.exitCode = totals.failing > 0 || (process.env.REQUIRE_PEERS && totals.pending > 0) ? 1 : 0;
