import type { Clock } from '../base/clock.ts';
import type { Key } from './key.ts';

type Named = Pick<Key, 'key' | 'remote'>;

/** A receiver reports a frame, and lircd its release, up to this many ms after it was sent. */
const ECHO_TIME = 400;

/** What the bridge is transmitting, so that no receiver in the room takes it for a press. */
export interface Echoes {
  /** The key counts as our own until the returned function is called, and a little longer. */
  sending(key: Named): () => void;
  isEcho(key: Named): boolean;
}

export function createEchoes(clock: Clock): Echoes {
  const sent = new Set<Named>();
  return {
    sending({ remote, key }) {
      const own = { remote: remote.toLowerCase(), key: key.toLowerCase() };
      sent.add(own);
      return () => void clock.after(ECHO_TIME, () => sent.delete(own));
    },
    isEcho({ remote, key }) {
      if (sent.size === 0) return false;
      const names = [key.toLowerCase(), key.toLowerCase().replace(/_(ev)?up$/, '')];
      return [...sent].some((own) => own.remote === remote.toLowerCase() && names.includes(own.key));
    },
  };
}
