import { redact } from '../base/log.ts';
import { createEvents, type Events } from '../events/events.ts';
import type { Trigger } from '../steps/outputs.ts';
import type { Runner } from '../steps/runner.ts';
import { describeSteps } from '../steps/step.ts';
import type { Shared } from './context.ts';

/** The events of the config, joined to their steps and to the monitor. */
export function joinEvents(
  { clock, log, monitor, setup }: Shared,
  runner: Runner,
  changeLayer: Trigger['changeLayer'],
): Events {
  return createEvents({
    clock,
    log,
    run: (origin, rule, data, chain) => runner.run(rule.do, { origin, data, chain, changeLayer }),
    onOutcome(name, outcome) {
      if (outcome === 'fired') monitor.counts.events++;
      else if (outcome !== 'condition' && outcome !== 'starting-point') monitor.counts.events_skipped++;
      monitor.report(() => ({
        type: 'event',
        name,
        outcome,
        steps: redact(describeSteps(setup.events[name]?.do ?? [])),
      }));
    },
  });
}
