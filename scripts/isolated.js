// Kodi's ports are fixed, and it multicasts and looks for updates. So real peers run where there is only loopback.
import { spawnSync } from 'node:child_process';

const PROGRAMS = [
  'kodi',
  'kodi-send',
  'Xvfb',
  'import',
  'lircd',
  'ir-keytable',
  'arecord',
  'cec-client',
  'mosquitto',
  'socat',
  'chromium',
  'systemd-analyze',
  'ip',
];

export const peerEnv = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/sbin` };

/** The program and arguments that run `command` in a network namespace of its own. */
export const isolated = (...command) => [
  'unshare',
  [process.getuid() === 0 ? '-n' : '-rn', 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh', ...command],
];

/** Why the real peers cannot run here, if they cannot. */
export function whyNoPeers() {
  const missing = PROGRAMS.filter(
    (name) => spawnSync('sh', ['-c', 'command -v "$0"', name], { env: peerEnv }).status !== 0,
  );
  if (missing.length > 0) return `${missing.join(', ')} not found. scripts/install-peers.sh installs them.`;
  return spawnSync(...isolated('true'), { env: peerEnv }).status === 0
    ? undefined
    : 'this user cannot make a network namespace.';
}
