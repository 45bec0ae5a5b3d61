import { redact } from '../base/log.ts';
import { createLimiter } from '../base/rate-limit.ts';
import { createEvents, type Events } from '../events/events.ts';
import type { Trigger } from '../steps/outputs.ts';
import type { Runner } from '../steps/runner.ts';
import { describeSteps, type Step } from '../steps/step.ts';
import type { Shared } from './parts.ts';

/** A sensor that fires all day must not wear out an SD card. */
const LOG_RATE = { burst: 30, perSecond: 1 / 10 };

/** The events of the config, joined to their steps and to the monitor. */
export function joinEvents(
  { clock, log, monitor, setup }: Shared,
  runner: Runner,
  changeLayer: Trigger['changeLayer'],
): Events {
  const mayLog = createLimiter(clock, LOG_RATE);
  // A sensor may speak many times a second, so the steps of each event are described once.
  const described = new WeakMap<Step[], string>();
  function describe(steps: Step[]): string {
    if (!described.has(steps)) described.set(steps, redact(describeSteps(steps)));
    return described.get(steps) ?? '';
  }
  return createEvents({
    clock,
    log,
    run(origin, { do: steps }, data, chain) {
      const run = (part: Step[]) => runner.run(part, { origin, data, chain, changeLayer });
      const firstWait = steps.findIndex(({ kind }) => kind === 'wait');
      const early = firstWait < 0 ? steps : steps.slice(0, firstWait);
      const count = early.findLastIndex(({ kind }) => kind === 'notify' || kind === 'event') + 1;
      if (count === 0) return { all: run(steps) };
      const toasts = run(steps.slice(0, count));
      const rest = () => (count < steps.length ? run(steps.slice(count)) : undefined);
      return { all: toasts ? toasts.then(rest) : rest(), toasts: toasts ?? Promise.resolve() };
    },
    onOutcome(name, outcome) {
      if (outcome === 'fired' && mayLog()) log.info(`${name}: fired`);
      if (outcome === 'fired') monitor.counts.events++;
      else if (outcome !== 'condition' && outcome !== 'starting-point') monitor.counts.events_skipped++;
      monitor.report(() => ({
        type: 'event',
        name,
        outcome,
        steps: describe(setup.events[name]?.do ?? []),
      }));
    },
  });
}
