// What /proc tells of a Kodi on this machine.
import { readdirSync, readFileSync, readlinkSync, realpathSync } from 'node:fs';
import { isLoopback } from '../base/values.ts';
import { lircAddress, USUAL_SOCKET } from '../devices/lirc/settings.ts';
import type { Setup } from './setup.ts';

/** A process may end while we look, or be another user's. */
function attempt<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}

const read = (path: string) => attempt(() => readFileSync(path, 'latin1'));
const real = (path: string) => attempt(() => realpathSync(path)) ?? path;
const rowsOf = (table: string) =>
  (read(`/proc/self/net/${table}`) ?? '')
    .split('\n')
    .slice(1)
    .map((line) => line.trim().split(/\s+/));

function kodiProcesses(): string[] {
  const pids = attempt(() => readdirSync('/proc'))?.filter((name) => /^\d+$/.test(name)) ?? [];
  return pids.filter((pid) => /^kodi(\.bin|-x11|-gbm|-wayland)/.test(read(`/proc/${pid}/comm`) ?? ''));
}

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

/**
 * For each lircd socket that a local Kodi reads too, what to tell the user. `ownClients` is how many connections to it
 * are known to be a bridge's.
 */
export function doubledKeys(
  { devices, kodis }: Setup,
  ownClients: number,
): { device: string; sure: boolean; message: string }[] {
  const sockets = devices.flatMap((device) => {
    const address = device.type === 'lirc' && device.forward === undefined ? lircAddress(device) : undefined;
    return address && 'path' in address ? { device: device.id, path: address.path } : [];
  });
  const environments = sockets.length > 0 ? kodiProcesses().map((pid) => read(`/proc/${pid}/environ`)) : [];
  const socketOf = (environment: string) => /(?:^|\0)LIRC_SOCKET_PATH=([^\0]+)/.exec(environment)?.[1] ?? USUAL_SOCKET;
  const cannotSee =
    !environments.some(Boolean) && kodis.some(({ host }) => isLoopback(host)) && environments.length > 0;
  return sockets.flatMap(({ device, path }) => {
    const sure = environments.some((environment) => environment && real(socketOf(environment)) === real(path));
    const clients = () =>
      rowsOf('unix').filter((row) => row[5] === '03' && row[7] && real(row[7]) === real(path)).length;
    if (!sure && !(cannotSee && clients() > ownClients)) return [];
    const who = sure ? 'the Kodi on this machine reads' : 'another program, probably Kodi, reads';
    return {
      device,
      sure,
      message: `${who} ${path} too, so every key acts twice. Start Kodi with LIRC_SOCKET_PATH=/nonexistent in its environment.`,
    };
  });
}
