import { createRequire } from 'node:module';
import type { MqttClient } from 'mqtt';
import { type Clock, within } from '../base/clock.ts';
import { cause, errorCode } from '../base/errors.ts';
import { MAX_PICTURE } from '../base/image.ts';
import type { Link } from '../base/link.ts';
import type { Log } from '../base/log.ts';
import { type Attempt, keepConnected } from '../base/reconnect.ts';
import { readLimited } from '../base/text-file.ts';
import { withoutOverlap } from '../base/topic.ts';

const MAX_PACKET = MAX_PICTURE + 256 * 1024;
/** Bytes that a broker which has stopped reading may leave with us. */
const MAX_UNSENT = 1024 * 1024;
const KEEP_ALIVE_SECONDS = 15;
const CONNECT_TIMEOUT = 5000;
const GOODBYE_WAIT = 500;
/** Shorter than usual: logging in and subscribing take time too, and a ring that comes meanwhile is lost. */
const LONGEST_PAUSE = 1000;

export interface BrokerSettings {
  url: string;
  username?: string | undefined;
  password?: string | undefined;
  ca?: string | undefined;
  cert?: string | undefined;
  key?: string | undefined;
}

export interface BrokerOptions {
  settings: BrokerSettings;
  clientId: string;
  /** Holds `online` while we are, and else `offline`. */
  statusTopic?: string | undefined;
  clock: Clock;
  log: Log;
  link: Link;
  onConnect(): void;
  onMessage(topic: string, payload: Buffer, retained: boolean): void;
}

export interface Broker {
  /** These filters, from now on and after every reconnection. */
  subscribe(filters: readonly string[]): void;
  /** False when it could not be sent. Nothing is queued: a late message would be a wrong one. */
  publish(topic: string, payload: string, retain?: boolean): boolean;
  stop(): Promise<void>;
}

function pem(path: string | undefined): Buffer | undefined {
  try {
    return path === undefined ? undefined : readLimited(path, 1024 * 1024);
  } catch (error) {
    throw new Error(`cannot read ${path}: ${cause(error)}.`);
  }
}

function cure(error: unknown): string {
  if (/not authorized|bad user/i.test(cause(error))) return ' Check mqtt.username and mqtt.password.';
  return /CERT|SIGNATURE|ISSUER/.test(errorCode(error) ?? '')
    ? " Check the host name, and give the broker's CA as mqtt.ca."
    : '';
}

export function connectBroker({
  settings,
  clientId,
  statusTopic,
  clock,
  log,
  link,
  onConnect,
  onMessage,
}: BrokerOptions): Broker {
  const mqtt: typeof import('mqtt') = createRequire(import.meta.url)('mqtt');
  const url = new URL(settings.url);
  const where = `${url.protocol}//${url.host}`;
  let wanted: string[] = [];
  let current: MqttClient | undefined;

  function subscribe(client: MqttClient, filters: string[], done: () => void = () => {}): void {
    if (filters.length === 0) return done();
    client.subscribe(filters, { qos: 1 }, (error) => {
      if (error && client.connected)
        log.warn(`the broker refused a subscription among ${filters.join(', ')}: ${cause(error)}.`);
      done();
    });
  }

  function open(attempt: Attempt) {
    const client = mqtt.connect(`${where}${url.pathname}`, {
      clientId,
      username: settings.username ?? (decodeURIComponent(url.username) || undefined),
      password: settings.password ?? (decodeURIComponent(url.password) || undefined),
      ca: pem(settings.ca),
      cert: pem(settings.cert),
      key: pem(settings.key),
      will: statusTopic ? { topic: statusTopic, payload: Buffer.from('offline'), qos: 1, retain: true } : undefined,
      keepalive: KEEP_ALIVE_SECONDS,
      connectTimeout: CONNECT_TIMEOUT,
      // A kept session would deliver old presses as new ones.
      clean: true,
      reconnectPeriod: 0,
      resubscribe: false,
      queueQoSZero: false,
      // The cache is 65,536 small buffers.
      writeCache: false,
    });
    let unparsed = 0;
    client.stream.on('data', (chunk: Buffer) => {
      unparsed += chunk.length;
      if (unparsed > MAX_PACKET) attempt.lost(`left ${where}: it sent a message of over 5 MB.`);
    });
    client.on('packetreceive', () => {
      unparsed = 0;
    });
    const onError = (error: unknown) =>
      attempt.lost(`waiting for the broker at ${where} (${cause(error)}).${cure(error)}`);
    client.on('error', onError).stream.on('error', onError);
    client.on('close', () =>
      attempt.lost(current ? `lost the broker at ${where}.` : `waiting for the broker at ${where} (it hung up).`),
    );
    client.on('message', (topic, payload, { retain }) => onMessage(topic, payload, retain));
    client.on('connect', () => {
      current = client;
      if ('setNoDelay' in client.stream) (client.stream.setNoDelay as () => void)();
      subscribe(client, wanted, () => {
        if (current !== client) return;
        if (statusTopic) client.publish(statusTopic, 'online', { retain: true });
        attempt.ready(`connected to the broker at ${where}`);
        onConnect();
      });
    });
    return () => {
      current = undefined;
      client.end(true);
    };
  }

  const connection = keepConnected({ clock, link, open, maxDelay: LONGEST_PAUSE });
  return {
    subscribe(filters) {
      const before = wanted;
      wanted = withoutOverlap(filters);
      const gone = before.filter((filter) => !wanted.includes(filter));
      if (current)
        subscribe(
          current,
          wanted.filter((filter) => !before.includes(filter)),
        );
      if (gone.length > 0) current?.unsubscribe(gone, () => {});
    },
    publish(topic, payload, retain = false) {
      if (!current || current.stream.writableLength > MAX_UNSENT) return false;
      current.publish(topic, payload, { retain });
      return true;
    },
    async stop() {
      const client = current;
      if (client && statusTopic)
        await within(
          clock,
          GOODBYE_WAIT,
          client.publishAsync(statusTopic, 'offline', { retain: true, qos: 1 }),
          undefined,
        ).catch(() => {});
      await connection.stop();
    },
  };
}
