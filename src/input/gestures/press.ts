import type { Timer } from '../../base/clock.ts';
import type { Bound, Source } from '../../keymap/entry.ts';
import type { Context, Resolved } from '../../keymap/lookup.ts';

/** All in ms. */
export interface Timing {
  hold: number;
  double: number;
  sequence: number;
  repeat_delay: number;
  repeat_interval: number;
}

/** One press of one key, from its down until its last gesture is decided. */
export interface Press {
  source: Source;
  context: Context;
  /** Chosen at key-down, whatever happens to windows, layers and files after that. */
  binding: Resolved | undefined;
  trust: number;
  strength: number;
  downAt: number;
  /** The last time that the key was known to be held. */
  seenAt: number;
  /** It may still become a hold or a double. */
  undecided: boolean;
  repeating: Bound | undefined;
  nextRepeatAt: number;
  timer: Timer | undefined;
  replays: number;
}
