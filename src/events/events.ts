import type { Clock } from '../base/clock.ts';
import { createLimiter, type Rate, RecentMap } from '../base/limits.ts';
import { createOnce, type Log } from '../base/log.ts';
import { isKeyLink } from '../steps/chain.ts';
import { type Data, isBare } from './payload.ts';
import { type EventRule, groupOf, holds, mentions } from './rule.ts';
import { type Heard, watchRule } from './watcher.ts';

/** A loop that runs through another program breaks off when it outruns this. */
export const EVENT_RATE: Rate = { burst: 100, perSecond: 20 };
const MAX_CHAIN = 16;
const MAX_COOLDOWNS = 1000;

export type Outcome = 'fired' | 'cooldown' | 'loop' | 'too-fast' | 'busy' | 'waiting' | 'condition' | 'starting-point';

interface Running {
  /** Set while its steps still run. */
  all: Promise<void> | undefined;
  /** Resolves after the last step that can give a toast, of those before any `wait`. */
  toasts?: Promise<void>;
}

interface Result {
  outcome: Outcome;
  running?: Running;
}

export interface EventOptions {
  clock: Clock;
  log: Log;
  /** Whether there is room for its steps. */
  admits(name: string, rule: EventRule): boolean;
  run(name: string, rule: EventRule, data: unknown, chain: readonly string[]): Running;
  onOutcome(name: string, outcome: Outcome): void;
}

export interface Events {
  /**
   * An event keeps its cooldown and, unless its condition has changed, what it has seen. Gives the sources from which the
   * others need a starting point.
   */
  update(rules: Record<string, EventRule>): EventRule['sources'];
  /** The name as the config spells it. */
  find(name: string): string | undefined;
  /** Takes a message from a source. `make` is called only if some event listens. */
  emit(type: string, subject: string, make: () => Omit<Heard, 'subject'>): void;
  forget(type: string, subject: string): void;
  /** Fires by name. The conditions apply only if the data speaks of them, so that a bare button always works. */
  call(name: string, data: Data, chain: readonly string[]): Result;
  /** Fires from a step, with no conditions. */
  fire(name: string, data: unknown, chain: readonly string[]): void;
}

const conditionOf = ({ when, unless, becomes, per, for: time }: EventRule) =>
  JSON.stringify(becomes ? { becomes, per } : { when, unless, per, waits: !!time });
const listensTo = ({ sources }: EventRule, subject: Heard['subject']) =>
  sources.some(({ type, name, covers }) => type === subject?.type && covers(name, subject.name));

/** Turns messages and states into steps. It does no I/O. */
export function createEvents({ clock, log, admits, run, onOutcome }: EventOptions): Events {
  const loggedOnce = createOnce(clock);
  let last: Result;
  let live = new Map<string, ReturnType<typeof start>>();

  function start(name: string, first: EventRule) {
    const allows = createLimiter(clock, EVENT_RATE);
    /** By the value of `per`. */
    const firedAt = new RecentMap<string, number>(MAX_COOLDOWNS);

    function decide(chain: readonly string[], group: string): Outcome {
      if (chain.includes(name) || chain.filter((link) => !isKeyLink(link)).length >= MAX_CHAIN) return 'loop';
      if (clock.now() - (firedAt.get(group) ?? Number.NEGATIVE_INFINITY) < (event.rule.cooldown ?? 0))
        return 'cooldown';
      if (!admits(name, event.rule)) return 'busy';
      return allows() ? 'fired' : 'too-fast';
    }

    function fire({ data, chain }: { data: unknown; chain: readonly string[] }): void {
      const group = groupOf(event.rule, data);
      const outcome = decide(chain, group);
      last = { outcome };
      onOutcome(name, outcome);
      if (outcome === 'fired') {
        firedAt.set(group, clock.now());
        last = { outcome, running: run(name, event.rule, data, [...chain, name]) };
      } else if ((outcome === 'loop' || outcome === 'too-fast') && loggedOnce.first(`${name} ${outcome}`)) {
        const why =
          outcome === 'loop'
            ? `it would loop: ${[...chain, name].join(' > ')}`
            : `it fires more than ${EVENT_RATE.perSecond} times a second`;
        log.warn(`${name}: skipped, as ${why}.`);
      }
    }

    const event = { rule: first, fire, ...watchRule((): EventRule => event.rule, clock, fire) };
    return event;
  }

  function hear(name: string, event: ReturnType<typeof start>, heard: Heard): void {
    const verdict = event.hear(heard);
    if (verdict === 'fired') return;
    last = { outcome: verdict === 'ignored' ? (heard.baseline ? 'starting-point' : 'condition') : verdict };
    onOutcome(name, last.outcome);
  }

  function press(name: string, event: ReturnType<typeof start>, heard: Heard): void {
    const { when, becomes, unless } = event.rule;
    const { data } = heard;
    if (mentions(when, data) || mentions(becomes, data)) hear(name, event, heard);
    else if (!mentions(unless, data) || !holds(unless ?? [], data)) event.fire(heard);
    else onOutcome(name, 'condition');
  }

  return {
    update(rules) {
      const before = live;
      const fresh: EventRule['sources'] = [];
      live = new Map();
      for (const [name, rule] of Object.entries(rules)) {
        const old = before.get(name)?.rule;
        const event = before.get(name) ?? start(name, rule);
        const isSame = !!old && conditionOf(old) === conditionOf(rule);
        event.rule = rule;
        event.forget((subject) => !isSame || (subject !== undefined && !listensTo(rule, subject)));
        live.set(name, event);
        if (rule.becomes || rule.for !== undefined)
          fresh.push(...rule.sources.filter((source) => !isSame || !listensTo(old, source)));
      }
      for (const [name, old] of before) if (!live.has(name)) old.forget(() => true);
      loggedOnce.clear();
      return fresh;
    },
    find: (name) =>
      live.has(name) ? name : [...live.keys()].find((known) => known.toLowerCase() === name.toLowerCase()),
    emit(type, name, make) {
      const subject = { type, name };
      let heard: Heard | undefined;
      for (const [eventName, event] of live) {
        if (!listensTo(event.rule, subject)) continue;
        heard ??= { ...make(), subject };
        (heard.isPress ? press : hear)(eventName, event, heard);
      }
    },
    forget(type, name) {
      for (const event of live.values()) event.forget((subject) => subject?.type === type && subject.name === name);
    },
    call(name, given, chain) {
      const data = isBare(given) ? {} : given;
      const event = live.get(name);
      last = { outcome: 'condition' };
      if (event) press(name, event, { data, baseline: false, chain });
      return last;
    },
    fire: (name, data, chain) => live.get(name)?.fire({ data, chain }),
  };
}
