import type { Clock } from '../base/clock.ts';
import { createOnce, type Log } from '../base/log.ts';
import { createLimiter, type Rate } from '../base/rate.ts';
import { topicMatches } from '../base/topic.ts';
import type { EventRule } from '../steps/event-rule.ts';
import { mentions } from './condition.ts';
import type { Data } from './data.ts';
import { type Heard, watchRule } from './watcher.ts';

/** A loop that runs through another program breaks off when it outruns this. */
export const EVENT_RATE: Rate = { burst: 100, perSecond: 20 };
const MAX_CHAIN = 16;

export type Outcome = 'fired' | 'cooldown' | 'loop' | 'too-fast' | 'condition' | 'starting-point';

export interface Result {
  outcome: Outcome;
  /** Set while its steps still run. */
  running?: Promise<void> | undefined;
}

export interface EventOptions {
  clock: Clock;
  log: Log;
  run(name: string, rule: EventRule, data: unknown, chain: readonly string[]): Promise<void> | undefined;
  onOutcome(name: string, outcome: Outcome): void;
}

export interface Events {
  /** Events that are the same as before keep their state and timers. */
  update(rules: Record<string, EventRule>): void;
  /** The name as the config spells it. */
  find(name: string): string | undefined;
  message(topic: string, data: () => Data, retained: boolean, chain: readonly string[]): void;
  state(path: string, value: unknown, baseline: boolean): void;
  /** Fires by name. The conditions apply only if the data speaks of them, so that a bare button always works. */
  call(name: string, data: Data, chain: readonly string[]): Result;
  /** Fires from a step, with no conditions. */
  fire(name: string, data: unknown, chain: readonly string[]): void;
}

/** Turns messages and states into steps. It does no I/O. */
export function createEvents({ clock, log, run, onOutcome }: EventOptions): Events {
  const told = createOnce();
  let last: Result;
  let live = new Map<string, ReturnType<typeof start>>();

  function start(name: string, rule: EventRule) {
    const allows = createLimiter(clock, EVENT_RATE);
    let firedAt = Number.NEGATIVE_INFINITY;

    function decide(chain: readonly string[]): Outcome {
      if (chain.includes(name) || chain.length >= MAX_CHAIN) return 'loop';
      if (clock.now() - firedAt < (rule.cooldown ?? 0)) return 'cooldown';
      return allows() ? 'fired' : 'too-fast';
    }

    function fire({ data, chain }: { data: unknown; chain: readonly string[] }): void {
      const outcome = decide(chain);
      last = { outcome };
      onOutcome(name, outcome);
      if (outcome === 'fired') {
        firedAt = clock.now();
        last = { outcome, running: run(name, rule, data, [...chain, name]) };
      } else if (outcome !== 'cooldown' && told.first(`${name} ${outcome}`)) {
        const why =
          outcome === 'loop'
            ? `it would loop: ${[...chain, name].join(' > ')}`
            : `it fires more than ${EVENT_RATE.perSecond} times a second`;
        log.warn(`${name}: skipped, as ${why}.`);
      }
    }

    return { rule, fire, ...watchRule(rule, clock, fire) };
  }

  function tell(wants: (rule: EventRule) => boolean | undefined, make: () => Heard): void {
    let heard: Heard | undefined;
    for (const [name, event] of live) {
      if (!wants(event.rule)) continue;
      heard ??= make();
      last = { outcome: 'condition' };
      event.hear(heard);
      if (last.outcome === 'condition') onOutcome(name, heard.baseline ? 'starting-point' : 'condition');
    }
  }

  return {
    update(rules) {
      const before = live;
      live = new Map();
      for (const [name, rule] of Object.entries(rules)) {
        const old = before.get(name);
        live.set(name, old && JSON.stringify(old.rule) === JSON.stringify(rule) ? old : start(name, rule));
      }
      for (const [name, old] of before) if (live.get(name) !== old) old.stop();
      told.clear();
    },
    find: (name) =>
      live.has(name) ? name : [...live.keys()].find((known) => known.toLowerCase() === name.toLowerCase()),
    message: (topic, data, baseline, chain) =>
      tell(
        (rule) => rule.mqtt?.some((filter) => topicMatches(filter, topic)),
        () => ({ source: topic, data: { topic, ...data() }, baseline, chain }),
      ),
    state: (path, value, baseline) =>
      tell(
        (rule) => rule.state === path,
        () => ({ source: path, data: { state: path, value, payload: value }, baseline, chain: [] }),
      ),
    call(name, data, chain) {
      const event = live.get(name);
      last = { outcome: 'condition' };
      if (!event) return last;
      if (mentions(event.rule.when, data) || mentions(event.rule.becomes, data))
        event.hear({ source: '', data, baseline: false, chain });
      else event.fire({ data, chain });
      return last;
    },
    fire: (name, data, chain) => live.get(name)?.fire({ data, chain }),
  };
}
