import { hostname } from 'node:os';
import type { Clock } from '../base/clock.ts';
import { cause } from '../base/errors.ts';
import type { Link } from '../base/link.ts';
import { createOnce, type Log } from '../base/log.ts';
import { formatEndpoint } from '../base/values.ts';
import { followAddress } from './address.ts';
import { createButtons } from './buttons.ts';
import { createEventClient, type EventClient } from './event-client.ts';
import { followFrames } from './frames.ts';
import { createKeyQueue, type Lane, MAX_BACKLOG } from './key-queue.ts';
import { clientToken, encodeMessage, type Message } from './packet.ts';
import { probeEventServer } from './probe.ts';
import { connectRpc, type RpcSession } from './rpc.ts';

/** Keys pressed while Kodi's name is still being looked up wait this long, and are at most this many datagrams. */
const EARLY_WAIT = 1000;
const MAX_EARLY = 64;
/** A flood is over, and the next one worth a log line, after this long with nothing dropped. */
const FLOOD_OVER = 60_000;

export interface KodiSettings {
  name: string;
  host: string;
  event_port: number;
  rpc_port: number | false;
}

export interface KodiListener {
  onSession?(session: RpcSession | undefined): void;
  onNotification?(method: string, data: unknown): void;
}

export interface Kodi {
  readonly settings: KodiSettings;
  readonly address: string | undefined;
  /** Set while JSON-RPC is connected. */
  readonly session: RpcSession | undefined;
  /** Kodi is connected but has stopped answering. */
  readonly stalled: boolean;
  press(map: string, name: string, repeat: boolean): void;
  act(text: string, repeat: boolean): void;
  /** Resolves when Kodi has acted on every press so far. Undefined when it already has. */
  settled(): Promise<void> | undefined;
  call(method: string, params?: unknown, timeout?: number): Promise<unknown>;
  send(message: Message): Promise<void>;

  /** False when the EventServer's port is known to be closed. */
  probe(): Promise<boolean>;
  listen(listener: KodiListener): void;
  stop(): Promise<void>;
}

export interface KodiContext {
  clock: Clock;
  log: Log;
  link: Link;
  onDropped(): void;
}

/** Both routes to one Kodi. Keys go by UDP whether or not JSON-RPC is connected. */
export function connectKodi(settings: KodiSettings, { clock, log, link, onDropped }: KodiContext): Kodi {
  // Kodi has room for 20 clients, so a restart must come back as the same one.
  const token = clientToken(`${hostname()}/${settings.name}`);
  const listeners: KodiListener[] = [];
  const told = createOnce();
  const early: { at: number; datagram: Buffer }[] = [];
  let address: string | undefined;
  let client: EventClient | undefined;
  let rpc: { stop(): Promise<void> } | undefined;
  let session: RpcSession | undefined;
  let droppedAt = Number.NEGATIVE_INFINITY;

  function post(datagram: Buffer): void {
    if (client) client.post(datagram);
    else if (early.push({ at: clock.now(), datagram }) > MAX_EARLY) early.shift();
  }
  function onError(error: unknown): void {
    if (told.first(cause(error))) log.warn(`cannot send keys to ${settings.host}: ${cause(error)}.`);
  }

  const buttons = createButtons(clock, token, post);
  // Kodi answers this call only between two frames.
  const frame = () => session?.call('XBMC.GetInfoBooleans', { booleans: ['true'] }, 60_000);
  const frames = followFrames(clock, frame, buttons.releaseRecent);
  const queue = createKeyQueue(clock, frames, onDropped);

  function push(lane: Lane, repeat: boolean, send: () => void): void {
    if (queue.push(lane, repeat, send)) return;
    if (clock.now() - droppedAt > FLOOD_OVER) log.warn(`dropping keys: Kodi is ${MAX_BACKLOG} presses behind.`);
    droppedAt = clock.now();
    onDropped();
  }

  function onAddress(found: string): void {
    void client?.close();
    void rpc?.stop();
    address = found;
    client = createEventClient({ address, port: settings.event_port, token, clock, onError });
    for (const { at, datagram } of early.splice(0)) if (clock.now() - at <= EARLY_WAIT) client.post(datagram);
    if (settings.rpc_port === false) {
      link.up(`sending to Kodi at ${formatEndpoint({ host: address, port: settings.event_port })}, with no JSON-RPC`);
      return;
    }
    rpc = connectRpc({
      address,
      port: settings.rpc_port,
      clock,
      link,
      onSession(next) {
        session = next;
        told.clear();
        if (next) buttons.releaseRecent();
        for (const listener of listeners) listener.onSession?.(next);
      },
      onNotification(method, data) {
        for (const listener of listeners) listener.onNotification?.(method, data);
      },
    });
  }
  const following = followAddress({ host: settings.host, clock, log, onAddress });
  const away = (why: string) => Promise.reject(new Error(`Kodi "${settings.name}" ${why}`));

  return {
    settings,
    get address() {
      return address;
    },
    get session() {
      return session;
    },
    get stalled() {
      return frames.stalled;
    },
    press: (map, name, repeat) => push('button', repeat, () => buttons.send(map, name, repeat)),
    act(text, repeat) {
      const message: Message = { type: 'action', kind: 'action', text };
      const [datagram, more] = encodeMessage(message, token);
      push('action', repeat, () => (datagram && !more ? post(datagram) : client?.send(message).catch(onError)));
    },
    settled: queue.settled,
    call: (method, params, timeout) =>
      session?.call(method, params, timeout) ??
      away(settings.rpc_port === false ? 'has rpc_port: false, and this needs JSON-RPC' : 'is not connected'),
    send: (message) => client?.send(message) ?? away('has no address yet'),

    probe: async () => address !== undefined && probeEventServer(clock, address, settings.event_port, token),
    listen: (listener) => void listeners.push(listener),
    async stop() {
      following.stop();
      queue.stop();
      buttons.stop();
      await Promise.all([rpc?.stop(), client?.close()]);
    },
  };
}
