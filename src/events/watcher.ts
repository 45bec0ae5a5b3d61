import type { Clock, Timer } from '../base/clock.ts';
import type { Data } from './payload.ts';
import { type EventRule, groupOf, holds } from './rule.ts';

/** Topics, or values of `per`, whose state one event remembers. Past this, the one that has been quiet the longest is forgotten. */
const MAX_SOURCES = 1000;

export interface Heard {
  /** Each source, such as a topic, has its own state. */
  source: string;
  data: Data;
  /** A retained message, or a state as first found: it sets the starting point, and never fires. */
  baseline: boolean;
  /** The events that led to this. */
  chain: readonly string[];
}

interface State {
  source: string;
  matches: boolean;
  /** When the wait of `for` began. */
  since?: number;
  latest?: Heard;
  timer?: Timer | undefined;
}

/** Decides, from `when`, `unless`, `becomes` and `for`, which messages fire one event. */
export function watchRule(currentRule: () => EventRule, clock: Clock, fire: (heard: Heard) => void) {
  const states = new Map<string, State>();

  function remember({ source, data }: Heard): State {
    const id = `${source}\0${groupOf(currentRule(), data)}`;
    const state = states.get(id) ?? { source, matches: false };
    states.delete(id);
    states.set(id, state);
    for (const [oldest, { timer }] of states) {
      if (states.size <= MAX_SOURCES) break;
      timer?.cancel();
      states.delete(oldest);
    }
    return state;
  }

  function wait(state: State, ms: number | undefined): void {
    state.timer?.cancel();
    state.timer = undefined;
    if (ms === undefined) return;
    state.timer = clock.after(Math.max((state.since ?? 0) + ms - clock.now(), 0), () => {
      state.timer = undefined;
      if (state.latest) fire(state.latest);
    });
  }

  function track(heard: Heard, matches: boolean, wanted: boolean): void {
    const rule = currentRule();
    const state = remember(heard);
    const rose = matches && !state.matches && wanted && !heard.baseline;
    state.matches = matches;
    if (!matches) wait(state, undefined);
    if (rose && rule.for === undefined) fire(heard);
    else if (rose) {
      state.since = clock.now();
      wait(state, rule.for ?? 0);
    }
    if (state.timer) state.latest = heard;
    else delete state.latest;
  }

  return {
    hear(heard: Heard): void {
      const rule = currentRule();
      const isExcluded = rule.unless !== undefined && holds(rule.unless, heard.data) === true;
      const wanted = !isExcluded && holds(rule.when ?? [], heard.data);
      if (!rule.becomes && rule.for === undefined) {
        if (wanted && !heard.baseline) fire(heard);
        return;
      }
      // With `when` and `for`, the first live match starts the wait, whatever was retained.
      if (!rule.becomes && heard.baseline && wanted) return;
      const matches = rule.becomes ? holds(rule.becomes, heard.data) : wanted;
      if (matches !== undefined) track(heard, matches, wanted === true);
    },
    /** Forgets what these sources have said, and the waits that they began. The other waits go by the current `for`. */
    forget(which: (source: string) => boolean): void {
      for (const [id, state] of states) {
        if (which(state.source)) states.delete(id);
        if (state.timer) wait(state, states.has(id) ? currentRule().for : undefined);
      }
    },
  };
}
