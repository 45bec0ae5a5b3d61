// Runs a TypeScript script where the real peers can run.
import { spawnSync } from 'node:child_process';
import { canIsolate, isolated, peerEnv, withoutCertificates } from './isolated.js';

// Reading captures needs no peer.
const needsPeers = process.argv[3] !== 'remotes';
if (needsPeers && !canIsolate()) {
  console.error('This needs the real peers from scripts/install-peers.sh, and the right to make a network namespace.');
  process.exit(1);
}
const args = ['--import=tsx', ...process.argv.slice(2)];
const { status } = spawnSync(...(needsPeers ? isolated(process.execPath, ...args) : [process.execPath, args]), {
  env: withoutCertificates(peerEnv),
  stdio: 'inherit',
});
process.exitCode = status ?? 1;
