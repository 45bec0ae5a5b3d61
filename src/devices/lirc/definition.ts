import * as v from 'valibot';
import { about, duration, host, name, port, type Schema, type Settings } from '../../parsing/schema.ts';
import type { DeviceType } from '../definition.ts';

export const USUAL_SOCKET = '/var/run/lirc/lircd';

const settings = (path: Schema<string>) => ({
  socket: v.optional(about(`lircd's socket. The default is ${USUAL_SOCKET}.`, path)),
  host: v.optional(about('The machine of a lircd that runs with --listen, in place of the socket.', host)),
  port: v.optional(about('The port of that lircd. The default is 8765.', port)),
  // 350 ms outlasts two lost NEC frames, which put 324 ms between lines.
  release_timeout: v.optional(
    about('The silence after which a key counts as released.', duration(50, 10_000)),
    '350ms',
  ),
  release_suffix: v.optional(about('What lircd adds to a key on release, if neither _EVUP nor _UP.', name)),
});

export type LircSettings = Settings<typeof settings>;

export const lirc: DeviceType<typeof settings> = {
  settings,
  is: ['remote'],
  keyKind: 'remote',
  sends: 'ir',
  byDefault: { name: 'ir', isPresent: () => true },
  needs: { classes: [], groups: [] },
  paths: (given) => [socketOf(given)],
};

/** Undefined for a lircd that is reached over TCP. */
export const socketOf = ({ socket, host, port }: LircSettings) =>
  socket ?? ((host ?? port) === undefined ? USUAL_SOCKET : undefined);
