import type { Clock, Timer } from '../base/clock.ts';

/** The time of a frame when Kodi cannot be asked. It draws about 25 a second when idle, and 24 for a film. */
const ASSUMED_FRAME = 50;
/** Kodi can answer twice between two frames. An answer as quick as this proves nothing, so the clock decides. */
const SHORTEST_FRAME = 10;
/** A Kodi that draws nothing for this long is frozen or cut off, and is no longer waited for. */
const STALL_AFTER = 600;

export interface Frames {
  /** Calls back once Kodi has drawn another frame. One call at a time. */
  next(done: () => void): void;
  /** Kodi has left a question unanswered. */
  readonly stalled: boolean;
  stop(): void;
}

/**
 * `ask` makes a call that Kodi answers only between frames, or gives undefined when JSON-RPC is out of reach. `onWake`
 * is called when a stalled Kodi answers.
 */
export function followFrames(clock: Clock, ask: () => Promise<unknown> | undefined, onWake = () => {}): Frames {
  let stalled = false;
  let stopped = false;
  let timer: Timer | undefined;

  return {
    next(done) {
      const answer = stalled ? undefined : ask();
      if (!answer) {
        timer = clock.after(ASSUMED_FRAME, done);
        return;
      }
      const askedAt = clock.now();
      timer = clock.after(STALL_AFTER, () => {
        stalled = true;
        done();
      });
      const answered = (isProof: boolean) => () => {
        if (stalled || stopped) {
          stalled = false;
          if (isProof && !stopped) onWake();
          return;
        }
        timer?.cancel();
        const took = clock.now() - askedAt;
        if (took >= (isProof ? SHORTEST_FRAME : ASSUMED_FRAME)) done();
        else timer = clock.after(ASSUMED_FRAME - took, done);
      };
      answer.then(answered(true), answered(false));
    },
    get stalled() {
      return stalled;
    },
    stop() {
      stopped = true;
      timer?.cancel();
    },
  };
}
