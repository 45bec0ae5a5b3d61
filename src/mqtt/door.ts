import type { Activity } from '../base/activity.ts';
import type { Clock } from '../base/clock.ts';
import { cause } from '../base/errors.ts';
import type { Link } from '../base/link.ts';
import { createOnce, type Log } from '../base/log.ts';
import { createLimiter, type Rate } from '../base/rate.ts';
import { topicMatches } from '../base/topic.ts';
import { type Data, dataOf } from '../events/data.ts';
import type { Events } from '../events/events.ts';
import { type Desk, type KeyRequest, keyFrom, toastFrom } from '../events/requests.ts';
import type { Publication } from '../steps/outputs.ts';
import { type BrokerSettings, connectBroker } from './broker.ts';
import { discovery, KEY_GESTURES, slug, stateTopic } from './discovery.ts';

const MQTT_RATE: Rate = { burst: 500, perSecond: 100 };
/** Our own latest messages, by which an event is known when it comes back through the broker. */
const MAX_ECHOES = 100;
const ECHO_WITHIN = 5000;

export interface MqttOptions {
  settings: BrokerSettings & { prefix: string; home_assistant: boolean; discovery_prefix: string };
  clientId: string;
  /** Listens, and publishes nothing. */
  silent: boolean;
  desk: Desk;
  events: Events;
  clock: Clock;
  log: Log;
  link: Link;
  onSnapshot(topic: string, bytes: Buffer, retained: boolean): void;
  onRefused(): void;
}

export interface Topics {
  events: string[];
  snapshots: string[];
  hasCec: boolean;
}

export function openMqtt({
  settings,
  clientId,
  silent,
  desk,
  events,
  clock,
  log,
  link,
  onSnapshot,
  onRefused,
}: MqttOptions) {
  const { prefix, home_assistant, discovery_prefix } = settings;
  const allows = createLimiter(clock, MQTT_RATE);
  const told = createOnce();
  const echoes: (Publication & { at: number })[] = [];
  let topics: Topics = { events: [], snapshots: [], hasCec: false };
  let announced: Record<string, { platform: string }> = {};

  const statusTopic = silent ? undefined : `${prefix}/status`;
  const broker = connectBroker({ settings, clientId, statusTopic, clock, log, link, onConnect: announce, onMessage });
  const say = (topic: string, payload: string, retain = false) => silent || broker.publish(topic, payload, retain);

  function announce(): void {
    const status = desk.status();
    if (home_assistant) {
      const config = discovery(prefix, status, topics.hasCec);
      // Home Assistant removes a component that is sent with its platform alone.
      const gone = Object.fromEntries(Object.entries(announced).map(([key, { platform }]) => [key, { platform }]));
      const components = { ...gone, ...config.components };
      say(`${discovery_prefix}/device/${slug(prefix)}/config`, JSON.stringify({ ...config, components }), true);
      announced = config.components;
    }
    for (const [path, value] of Object.entries(status.state)) say(stateTopic(prefix, path), String(value), true);
  }

  function refused(topic: string, why: string): void {
    onRefused();
    if (told.first(why)) log.warn(`ignoring a message on ${topic}: ${why}`);
  }

  async function command(route: string, data: Data, chain: readonly string[]): Promise<void> {
    const [kind, name = ''] = route.split('/');
    if (kind === 'keys') desk.key('mqtt', keyFrom(name, data, desk.kodis()));
    // A Home Assistant button sends PRESS, which says nothing that a condition could be about.
    else if (kind === 'events')
      await desk.event(name, data.payload === '' || data.payload === 'PRESS' ? {} : data, chain);
    else await desk.notify(toastFrom(data, desk.kodis()));
  }

  function chainOf(topic: string, payload: Buffer): readonly string[] {
    const index = echoes.findIndex(
      (own) => own.topic === topic && clock.now() - own.at < ECHO_WITHIN && own.payload === payload.toString(),
    );
    return index < 0 ? [] : (echoes.splice(index, 1)[0]?.chain ?? []);
  }

  const commands = ['notify', 'events/+', 'keys/+'].map((route) => `${prefix}/${route}`);

  function onMessage(topic: string, payload: Buffer, retained: boolean): void {
    const among = (filters: string[]) => filters.some((filter) => topicMatches(filter, topic));
    if (among(topics.snapshots)) onSnapshot(topic, payload, retained);
    if (topic === `${discovery_prefix}/status` && !retained && payload.toString() === 'online' && allows()) announce();
    const chain = chainOf(topic, payload);
    events.message(topic, () => dataOf(payload), retained, chain);
    if (!among(commands)) return;
    if (retained) return refused(topic, 'it is retained, so it is old. Publish commands without retain.');
    if (!allows()) return refused(topic, `there are more than ${MQTT_RATE.perSecond} commands a second.`);
    command(topic.slice(prefix.length + 1), dataOf(payload), chain).catch((error: unknown) =>
      refused(topic, cause(error)),
    );
  }

  const stopListening = desk.listen((activity: Activity) => {
    if (activity.type === 'state') say(stateTopic(prefix, activity.path), String(activity.value), true);
    if (activity.type !== 'key' || !KEY_GESTURES.includes(activity.gesture)) return;
    const { gesture, key, remote, device } = activity;
    say(`${prefix}/key`, JSON.stringify({ event_type: gesture, gesture, key, remote, device }));
  });

  return {
    follow(next: Topics): void {
      topics = next;
      broker.subscribe([
        ...commands,
        ...(home_assistant ? [`${discovery_prefix}/status`] : []),
        ...next.events,
        ...next.snapshots,
      ]);
      announce();
    },
    publish(message: Publication): void {
      if (!say(message.topic, message.payload, message.retain)) throw new Error('the broker is not connected');
      if (message.chain.length > 0 && echoes.push({ ...message, at: clock.now() }) > MAX_ECHOES) echoes.shift();
    },
    /** Hands a key to the bridge with that prefix. A key that cannot go now is dropped. */
    forward(to: string, { key, ...request }: KeyRequest): void {
      if (!/[/+#\0]/.test(key)) say(`${to}/keys/${key}`, JSON.stringify(request));
    },
    stop(): Promise<void> {
      stopListening();
      return broker.stop();
    },
  };
}

export type MqttDoor = ReturnType<typeof openMqtt>;
