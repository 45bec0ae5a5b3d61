// Runs a TypeScript script where the real peers can run.
import { spawnSync } from 'node:child_process';
import { isolated, peerEnv, whyNoPeers } from './isolated.js';

const why = whyNoPeers();
if (why) {
  console.error(`This needs the real peers: ${why}`);
  process.exit(1);
}
const { status } = spawnSync(...isolated(process.execPath, '--import=tsx', ...process.argv.slice(2)), {
  env: peerEnv,
  stdio: 'inherit',
});
process.exitCode = status ?? 1;
