import { realpathSync } from 'node:fs';
import { attempt } from '../base/errors.ts';
import { isLoopback } from '../base/values.ts';
import type { Setup } from '../config/load.ts';
import { socketOf, USUAL_SOCKET } from '../devices/lirc/definition.ts';
import { localKodiEnvironments, rowsOf } from '../kodi/local-process.ts';

const real = (path: string) => attempt(() => realpathSync(path)) ?? path;

/**
 * For each lircd socket that a local Kodi reads too, what to tell the user. `ownClients` is how many connections to it
 * are known to be a bridge's.
 */
export function doubledKeys({ devices, kodis }: Setup, ownClients: number) {
  const sockets = devices.flatMap((device) => {
    const path = device.type === 'lirc' && device.forward === undefined ? socketOf(device) : undefined;
    return path === undefined ? [] : { device: device.id, path };
  });
  const environments = sockets.length > 0 ? localKodiEnvironments() : [];
  const kodisSocket = (environment: string) =>
    /(?:^|\0)LIRC_SOCKET_PATH=([^\0]+)/.exec(environment)?.[1] ?? USUAL_SOCKET;
  const cannotSee =
    !environments.some(Boolean) && kodis.some(({ host }) => isLoopback(host)) && environments.length > 0;
  return sockets.flatMap(({ device, path }) => {
    const sure = environments.some((environment) => environment && real(kodisSocket(environment)) === real(path));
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
