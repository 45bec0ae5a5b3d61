import { type Clock, createAlarm } from '../base/clock.ts';

/** The time that a frame is given. Kodi draws at least 25 a second when idle, and 24 for a film. */
const FRAME = 50;
/** A Kodi that is silent for this long is frozen or cut off, and is no longer waited for. */
const STALL_AFTER = 600;

export interface Frames {
  /** Calls back once Kodi has had the time for another frame. One call at a time. */
  next(done: () => void): void;
  /** Kodi has left a question unanswered. */
  readonly stalled: boolean;
  stop(): void;
}

/**
 * Paces by the clock, as the calls that count frames exactly can freeze Kodi (see rpc/safe-methods.ts), and every add-on
 * and client would hear a NotifyAll. After each frame's time, `ask` makes a call that Kodi does not answer while it loads a
 * window or stands still, so the pace stretches then. It gives undefined when JSON-RPC is out of reach. `onWake` is called
 * when a stalled Kodi answers.
 */
export function followFrames(clock: Clock, ask: () => Promise<unknown> | undefined, onWake = () => {}): Frames {
  const alarm = createAlarm(clock);
  let stalled = false;
  let stopped = false;

  function confirm(done: () => void): void {
    const answer = stalled ? undefined : ask();
    if (!answer) return done();
    alarm.set(STALL_AFTER - FRAME, () => {
      stalled = true;
      done();
    });
    const ended = (isAnswer: boolean) => () => {
      if (stopped) return;
      if (stalled) {
        stalled = false;
        if (isAnswer) onWake();
      } else {
        alarm.cancel();
        done();
      }
    };
    answer.then(ended(true), ended(false));
  }

  return {
    next: (done) => alarm.set(FRAME, () => confirm(done)),
    get stalled() {
      return stalled;
    },
    stop() {
      stopped = true;
      alarm.cancel();
    },
  };
}
