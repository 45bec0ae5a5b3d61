// Runs a TypeScript script where the real peers can run.
import { spawnSync } from 'node:child_process';
import { canIsolate, isolated, peerEnv } from './isolated.js';

if (!canIsolate()) {
  console.error('This needs the real peers from scripts/install-peers.sh, and the right to make a network namespace.');
  process.exit(1);
}
const { status } = spawnSync(...isolated(process.execPath, '--import=tsx', ...process.argv.slice(2)), {
  env: peerEnv,
  stdio: 'inherit',
});
process.exitCode = status ?? 1;
