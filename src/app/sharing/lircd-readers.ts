// Whether a Kodi on this machine reads the bridge's lircd too, as far as /proc tells.
import { existsSync, realpathSync } from 'node:fs';
import { attempt } from '../../base/errors.ts';
import { isLoopback } from '../../base/values.ts';
import type { NamedDevice, Setup } from '../../config/load.ts';
import { socketOf, USUAL_SOCKET } from '../../devices/lirc/definition.ts';
import { type LocalKodi, localKodis, rowsOf } from '../../kodi/local-process.ts';

const real = (path: string) => attempt(() => realpathSync(path)) ?? path;

export const isUsualSocket = (path: string) => real(path) === real(USUAL_SOCKET);

/** The socket of a lircd on this machine whose keys stay with this bridge. */
export const localSocketOf = (device: NamedDevice) =>
  device.type === 'lirc' && device.forward === undefined ? socketOf(device) : undefined;

export interface SharedLircd {
  device: string;
  path: string;
  /** Its `env` is undefined when it is another user's, and then it is only likely that it reads the socket. */
  kodi: LocalKodi;
  hasOtherClient: boolean;
}

/** `ownClients` is how many connections to each socket are known to be a bridge's. */
export function sharedLircds({ devices, kodis }: Setup, ownClients: number): SharedLircd[] {
  const running = devices.some(localSocketOf) ? localKodis() : [];
  const hidden = kodis.some(({ host }) => isLoopback(host)) && !running.some(({ env }) => env) ? running[0] : undefined;
  return devices.flatMap((device) => {
    const path = localSocketOf(device);
    if (path === undefined || running.length === 0 || !existsSync(path)) return [];
    const clients = rowsOf('unix').filter((row) => row[5] === '03' && row[7] && real(row[7]) === real(path));
    const hasOtherClient = clients.length > ownClients;
    const sure = running.find(({ env }) => env && real(env.LIRC_SOCKET_PATH || USUAL_SOCKET) === real(path));
    const kodi = sure ?? (hasOtherClient ? hidden : undefined);
    return kodi ? { device: device.id, path, kodi, hasOtherClient } : [];
  });
}
