// What /proc tells of a Kodi on this machine.

import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { attempt } from '../base/errors.ts';

/** A process may end while we look, or be another user's. */
const read = (path: string) => attempt(() => readFileSync(path, 'latin1'));
export const rowsOf = (table: string) =>
  (read(`/proc/self/net/${table}`) ?? '')
    .split('\n')
    .slice(1)
    .map((line) => line.trim().split(/\s+/));

function kodiProcesses(): string[] {
  const pids = attempt(() => readdirSync('/proc'))?.filter((name) => /^\d+$/.test(name)) ?? [];
  return pids.filter((pid) => /^kodi(\.bin|-x11|-gbm|-wayland)/.test(read(`/proc/${pid}/comm`) ?? ''));
}

/** The environment of each local Kodi. Undefined for another user's. */
export const localKodiEnvironments = () => kodiProcesses().map((pid) => read(`/proc/${pid}/environ`));

/** The ports that a local Kodi listens on. Empty when there is none, or when it is another user's. */
export function localKodiPorts(protocol: 'tcp' | 'udp'): { port: number; loopbackOnly: boolean }[] {
  const descriptors = kodiProcesses().flatMap(
    (pid) => attempt(() => readdirSync(`/proc/${pid}/fd`))?.map((fd) => `/proc/${pid}/fd/${fd}`) ?? [],
  );
  const sockets = new Set(descriptors.map((path) => attempt(() => readlinkSync(path))));
  const listening = protocol === 'tcp' ? '0A' : '07';
  return [...rowsOf(protocol), ...rowsOf(`${protocol}6`)]
    .filter((row) => row[3] === listening && sockets.has(`socket:[${row[9]}]`))
    .map(([, local = '']) => ({
      port: Number.parseInt(local.split(':')[1] ?? '', 16),
      loopbackOnly: /^(0100007F|0{24}01000000):/.test(local),
    }));
}
