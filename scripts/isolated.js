// Kodi's ports are fixed, and it multicasts and looks for updates. So real peers run where there is only loopback.
import { spawnSync } from 'node:child_process';

export const ROOTS = process.env.PEER_ROOTS ?? '/var/cache/kodi-bridge-peers';
export const peerEnv = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/sbin` };

/** The program and arguments that run `command` in a network namespace of its own. */
export const isolated = (...command) => [
  'unshare',
  [process.getuid() === 0 ? '-n' : '-rn', 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh', ...command],
];

export const canIsolate = () => spawnSync(...isolated('true'), { env: peerEnv }).status === 0;

/**
 * With this variable, every Node reads a file of certificates first. That takes longer than the rest of its start, and would
 * hide ours in a benchmark. Only what installs from the registry can need it.
 */
export const withoutCertificates = ({ NODE_EXTRA_CA_CERTS: _, ...env }) => env;
