import type { Clock, Timer } from '../base/clock.ts';
import { RecentMap } from '../base/limits.ts';
import type { Data } from './payload.ts';
import { type EventRule, groupOf, holds } from './rule.ts';

/** Topics, or values of `per`, whose state one event remembers. Past this, the one that has been quiet the longest is forgotten. */
const MAX_SUBJECTS = 1000;

export interface Heard {
  /** What it is about, such as a topic. Each subject has its own state. A call by name has none. */
  subject?: { type: string; name: string } | undefined;
  data: Data;
  /** A retained message, or a state as first found: it never fires, but can begin the wait of `for`. */
  baseline: boolean;
  /** A button that tells nothing but its press. Conditions that are about other sources do not hold it back. */
  isPress?: boolean;
  /** The events that led to this. */
  chain: readonly string[];
}

interface State {
  subject: Heard['subject'];
  matches: boolean;
  /** When the wait of `for` began. */
  since?: number;
  latest?: Heard;
  timer?: Timer | undefined;
}

/** `fired` says only that the conditions held. `waiting` is for a message that has begun the wait of `for`. */
type Verdict = 'fired' | 'waiting' | 'ignored';

/** Decides, from `when`, `unless`, `becomes` and `for`, which messages fire one event. */
export function watchRule(currentRule: () => EventRule, clock: Clock, fire: (heard: Heard) => void) {
  const states = new RecentMap<string, State>(MAX_SUBJECTS, ({ timer }) => timer?.cancel());

  function remember({ subject, data }: Heard): State {
    const id = `${subject?.type}\0${subject?.name}\0${groupOf(currentRule(), data)}`;
    const state = states.get(id) ?? { subject, matches: false };
    states.set(id, state);
    return state;
  }

  function wait(state: State, ms: number | undefined): void {
    state.timer?.cancel();
    state.timer = undefined;
    if (ms === undefined) return;
    state.timer = clock.after(Math.max((state.since ?? 0) + ms - clock.now(), 0), () => {
      state.timer = undefined;
      const { latest } = state;
      delete state.latest;
      if (latest) fire(latest);
    });
  }

  function track(heard: Heard, matches: boolean, wanted: boolean): Verdict {
    const rule = currentRule();
    const state = remember(heard);
    const rose = matches && !state.matches && wanted;
    state.matches = matches;
    if (!matches) wait(state, undefined);
    if (rose && rule.for !== undefined) {
      state.since = clock.now();
      wait(state, rule.for);
    }
    if (state.timer) state.latest = heard;
    else delete state.latest;
    if (!rose) return 'ignored';
    return rule.for === undefined ? fireIfNew(heard) : 'waiting';
  }

  function fireIfNew(heard: Heard): Verdict {
    if (heard.baseline) return 'ignored';
    fire(heard);
    return 'fired';
  }

  return {
    hear(heard: Heard): Verdict {
      const rule = currentRule();
      const isExcluded = rule.unless !== undefined && holds(rule.unless, heard.data) === true;
      const wanted = !isExcluded && holds(rule.when ?? [], heard.data);
      if (!rule.becomes && rule.for === undefined) return wanted ? fireIfNew(heard) : 'ignored';
      // With no condition that a later message could end, an old one must not count.
      if (heard.baseline && !rule.becomes && !rule.when) return 'ignored';
      const matches = rule.becomes ? holds(rule.becomes, heard.data) : wanted;
      return matches === undefined ? 'ignored' : track(heard, matches, wanted === true);
    },
    /** Forgets what was said of these subjects, and the waits that they began. The other waits go by the current `for`. */
    forget(which: (subject: Heard['subject']) => boolean): void {
      for (const [id, state] of states) {
        if (which(state.subject)) states.delete(id);
        if (state.timer) wait(state, states.has(id) ? currentRule().for : undefined);
      }
    },
  };
}
