import { hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { namedLog } from '../base/log.ts';
import type { Events } from '../events/events.ts';
import type { Desk } from '../events/requests.ts';
import { routesFor } from '../http/routes.ts';
import { serveHttp } from '../http/server.ts';
import { clientToken } from '../kodi/packet.ts';
import type { MqttDoor } from '../mqtt/door.ts';
import type { Snapshots } from '../pictures/snapshots.ts';
import { snapshotFilter } from '../steps/picture.ts';
import type { Shared } from './context.ts';
import { createParts } from './parts.ts';
import type { Setup } from './setup.ts';

export interface DoorOptions {
  desk: Desk;
  events: Events;
  snapshots: Snapshots;
  dryRun: boolean;
}

const only = <S>(name: string, settings: S | false | undefined) => new Map(settings ? [[name, settings]] : []);

const placeOf = ({ url, prefix }: NonNullable<Setup['mqtt']>) => `${new URL(url).hostname} ${prefix}`;

/** The HTTP server and the MQTT client. */
export function createDoors({ clock, log, monitor, setup }: Shared, { desk, events, snapshots, dryRun }: DoorOptions) {
  const onRefused = () => void monitor.counts.requests_refused++;

  const http = createParts((name, settings: Exclude<Setup['http'], false>) => {
    const link = monitor.link(name);
    const own = namedLog(log, name);
    const server = serveHttp({
      ...settings,
      routes: routesFor(desk, clock, own),
      clock,
      log: own,
      link,
      onRefused,
    });
    return { stop: () => server.stop().then(link.drop) };
  });

  const mqtt = createParts(async (name, settings: NonNullable<Setup['mqtt']>) => {
    const { openMqtt } = await import('../mqtt/door.ts');
    const link = monitor.link(name);
    // The same on every run, so that a restart takes over the old session before its last will can say "offline".
    const identity = clientToken([hostname(), resolve(setup.file ?? '.'), settings.prefix, dryRun].join(' '));
    const clientId = `kodi-bridge-${identity.toString(16)}`;
    const door = openMqtt({
      settings,
      clientId,
      prefixFile: join(setup.state_dir, `mqtt-${clientToken(resolve(setup.file ?? '.')).toString(16)}.json`),
      silent: dryRun,
      desk,
      events,
      clock,
      log: namedLog(log, name),
      link,
      onSnapshot: snapshots.put,
      onRefused,
    });
    const isLeft = () => !setup.mqtt || placeOf(setup.mqtt) !== placeOf(settings);
    return { door, stop: () => door.stop(isLeft()).then(link.drop) };
  });

  return {
    mqtt: (): MqttDoor | undefined => mqtt.running.get('mqtt')?.door,
    /** `again` has the topics whose retained messages are needed again. */
    async update(wanted: Pick<Setup, 'http' | 'mqtt'>, again: string[]): Promise<void> {
      await http.update(only('http', wanted.http));
      await mqtt.update(only('mqtt', wanted.mqtt));
      mqtt.running.get('mqtt')?.door.follow({
        events: Object.values(setup.events).flatMap((rule) => rule.mqtt ?? []),
        snapshots: setup.pictureSources.flatMap((picture) =>
          picture.from === 'mqtt' ? snapshotFilter(picture.topic) : [],
        ),
        again,
        hasCec: setup.devices.some(({ type }) => type === 'cec'),
      });
    },
    stop: () => Promise.all([http.update(new Map()), mqtt.update(new Map())]),
  };
}
