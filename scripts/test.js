// Runs the unit tests, then each file of test/real/ in a network namespace of its own.
//   npm test -- FILE...   only these files       npm test -- --unit   no real peers
//   REQUIRE_PEERS=1       a skip is a failure    JOBS=N               real files at one time
import { spawn } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { isolated, peerEnv, whyNoPeers } from './isolated.js';

const asked = process.argv.slice(2).filter((word) => !word.startsWith('--'));
const all = readdirSync('test', { recursive: true })
  .filter((name) => name.endsWith('.test.ts'))
  .map((name) => `test/${name}`);
const files = asked.length > 0 ? asked : all.sort();
const unit = files.filter((file) => !file.includes('test/real/'));
const real = process.argv.includes('--unit') ? [] : files.filter((file) => !unit.includes(file));
const totals = { passing: 0, failing: 0, pending: 0 };
const mocha = (...args) => [process.execPath, 'node_modules/mocha/bin/mocha.js', '--exit', '--forbid-only', ...args];

function run(program, args) {
  return new Promise((resolve) => {
    const child = spawn(program, args, { env: peerEnv, stdio: ['ignore', 'pipe', 'pipe'] });
    let output = '';
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => {
        output += text;
      });
    child.on('close', (status) => {
      const count = (kind) => Number(new RegExp(`^ {2}(\\d+) ${kind}`, 'm').exec(output)?.[1] ?? 0);
      for (const kind of Object.keys(totals)) totals[kind] += count(kind);
      if (status !== 0 && count('failing') === 0) totals.failing++;
      console.log(output.trimEnd());
      resolve();
    });
  });
}

if (unit.length > 0) await run(process.execPath, mocha('--reporter', 'dot', ...unit).slice(1));

const why = real.length > 0 && whyNoPeers();
if (why) {
  console.log(`\nSkipped ${real.join(', ')}: ${why}`);
  totals.pending += real.length;
} else {
  const queue = real.sort((a, b) => statSync(b).size - statSync(a).size);
  const worker = async () => {
    for (let file = queue.shift(); file; file = queue.shift()) {
      const [node, ...args] = mocha('--timeout', '120000', file);
      // Installing the package needs the registry, and starts no real peer.
      await run(...(file.endsWith('package.test.ts') ? [node, args] : isolated(node, ...args)));
    }
  };
  await Promise.all(Array.from({ length: Number(process.env.JOBS ?? 2) }, worker));
}

console.log(`\n${totals.passing} passed, ${totals.failing} failed, ${totals.pending} skipped`);
process.exitCode = totals.failing > 0 || (process.env.REQUIRE_PEERS && totals.pending > 0) ? 1 : 0;
