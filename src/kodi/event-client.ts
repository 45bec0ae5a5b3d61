import { DgramAsPromised } from 'dgram-as-promised';
import { type Clock, sleep, systemClock } from '../base/clock.ts';
import { resolveHost } from './address.ts';
import { encodeMessage, type Message } from './packet.ts';

/** Kodi loses the packets of a long message that come faster than about one per 0.5 ms. */
const FRAGMENT_PAUSE = 1;

export interface EventClient {
  /** Sends one ready-made datagram before it returns. */
  post(datagram: Buffer): void;
  send(message: Message): Promise<void>;
  close(): Promise<void>;
}

export interface EventTarget {
  address: string;
  port: number;
  token: number;
  clock: Clock;
  onError(error: unknown): void;
}

/**
 * The socket is not connected: a connected one hears of Kodi's absence as an error, and dgram-as-promised then fails
 * the next send, which would be the first key after Kodi comes back.
 */
export function createEventClient({ address, port, token, clock, onError }: EventTarget): EventClient {
  const family = address.includes(':') ? 6 : 4;
  const socket = DgramAsPromised.createSocket({
    type: `udp${family}`,
    // The default look-up defers even a literal address to the next tick.
    lookup: (name, _options, done) => done(null, name, family),
  });
  const bound = socket.bind({ port: 0, address: address.startsWith('127.') ? '127.0.0.1' : undefined }).catch(onError);
  // Kodi collects the fragments of one long message per client, so two must never interleave.
  let sending: Promise<unknown> = Promise.resolve();

  async function sendPaced(datagrams: Buffer[]): Promise<void> {
    for (const [index, datagram] of datagrams.entries()) {
      if (index > 0) await sleep(clock, FRAGMENT_PAUSE);
      await socket.send(datagram, port, address);
    }
  }

  return {
    post(datagram) {
      socket.send(datagram, port, address).catch(onError);
    },
    async send(message) {
      const datagrams = encodeMessage(message, token);
      if (datagrams.length === 1) return sendPaced(datagrams);
      const sent = sending.then(() => sendPaced(datagrams));
      sending = sent.catch(() => {});
      return sent;
    },
    // A socket that is closed while it still binds drops what it was given to send.
    close: () =>
      Promise.all([bound, sending])
        .then(() => sleep(systemClock, 0))
        .then(() => socket.close())
        .catch(() => {}),
  };
}

/** A client for a one-shot command. */
export async function openEventClient(to: { host: string; port: number; token: number }): Promise<EventClient> {
  return createEventClient({ ...to, address: await resolveHost(to.host), clock: systemClock, onError: () => {} });
}
