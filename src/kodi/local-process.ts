// What /proc tells of a Kodi on this machine.

import { readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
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
  const isKodi = (pid: string) => /^kodi(\.bin|-x11|-gbm|-wayland)/.test(read(`/proc/${pid}/comm`) ?? '');
  // One in a container with a network of its own is as good as on another machine.
  const networkOf = (pid: string) => attempt(() => statSync(`/proc/${pid}/net/unix`).ino);
  return pids.filter((pid) => isKodi(pid) && networkOf(pid) === networkOf('self'));
}

export interface LocalKodi {
  /** Undefined for another user's. */
  env: Record<string, string> | undefined;
  /** How often its lircd client has woken. One that has no lircd wakes every second, to try again. */
  lircWakes(): number;
}

/** With `rpcPort`, only the one that listens there. */
export function localKodis(rpcPort?: number): LocalKodi[] {
  const listens = (pid: string) => localKodiPorts('tcp', [pid]).some(({ port }) => port === rpcPort);
  return kodiProcesses()
    .filter((pid) => rpcPort === undefined || listens(pid))
    .map((pid) => {
      const variables = read(`/proc/${pid}/environ`);
      const pairs = Buffer.from(variables ?? '', 'latin1')
        .toString()
        .matchAll(/([^\0=]+)=([^\0]*)/g);
      function lircWakes(): number {
        const threads = attempt(() => readdirSync(`/proc/${pid}/task`)) ?? [];
        const lirc = threads.find((id) => read(`/proc/${pid}/task/${id}/comm`) === 'Lirc\n');
        return Number(
          /^voluntary_ctxt_switches:\s*(\d+)/m.exec(read(`/proc/${pid}/task/${lirc}/status`) ?? '')?.[1] ?? 0,
        );
      }
      return { env: variables ? Object.fromEntries([...pairs].map((pair) => pair.slice(1))) : undefined, lircWakes };
    });
}

/** The ports that a local Kodi listens on. Empty when there is none, or when it is another user's. */
export function localKodiPorts(
  protocol: 'tcp' | 'udp',
  pids = kodiProcesses(),
): { port: number; loopbackOnly: boolean }[] {
  const descriptors = pids.flatMap(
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
