import { MAX_MESSAGE_BYTES, MAX_PAYLOAD_BYTES } from './packet.ts';
import { type Decoded, type Packet, readPayload } from './packet-decode.ts';

const MAX_FRAGMENTS = Math.ceil(MAX_MESSAGE_BYTES / MAX_PAYLOAD_BYTES);
/** With the limit on a message, this holds the memory in use to about 8 MB. */
export const MAX_UNFINISHED = 8;
/** The rest of a message that has been silent for this long is taken as lost. */
export const FRAGMENT_LIFETIME = 2000;

interface Unfinished {
  count: number;
  lastAt: number;
  fragments: Map<number, Packet>;
}

export interface Reassembler {
  /**
   * Takes any decoded packet, at `now` in ms. The result has a `message` once one is whole. `sender` tells apart
   * clients that share a token, as all those without one do.
   */
  add(packet: Decoded, now: number, sender?: string): Decoded;
}

export function createReassembler(): Reassembler {
  const unfinished = new Map<string, Unfinished>();

  /** Kodi mixes the leftovers of a broken message into the next. Here a fragment that cannot belong starts afresh. */
  function take(client: string, { count, sequence, payload }: Packet, now: number): Unfinished {
    const known = unfinished.get(client);
    unfinished.delete(client);
    const sameSlot = known?.fragments.get(sequence);
    const fits = known?.count === count && now - known.lastAt <= FRAGMENT_LIFETIME;
    const fragments = fits && (!sameSlot || sameSlot.payload.equals(payload)) ? known.fragments : new Map();
    return { count, lastAt: now, fragments };
  }

  function keep(client: string, message: Unfinished): void {
    const [longestSilent] = unfinished.keys();
    if (longestSilent !== undefined && unfinished.size >= MAX_UNFINISHED) unfinished.delete(longestSilent);
    unfinished.set(client, message);
  }

  return {
    add(packet, now, sender = '') {
      if (packet.error !== undefined || packet.message) return packet;
      if (packet.count > MAX_FRAGMENTS) return { error: `its message is longer than ${MAX_MESSAGE_BYTES} bytes` };
      const client = `${packet.token} ${sender}`;
      const message = take(client, packet, now);
      message.fragments.set(packet.sequence, { ...packet, payload: Buffer.from(packet.payload) });
      const first = message.fragments.get(1);
      if (!first || message.fragments.size < packet.count) {
        keep(client, message);
        return packet;
      }
      const inOrder = [...message.fragments.values()].sort((a, b) => a.sequence - b.sequence);
      const payload = Buffer.concat(inOrder.map((fragment) => fragment.payload));
      const read = readPayload(first.type, payload);
      return read.message ? { ...first, payload, message: read.message } : read;
    },
  };
}
