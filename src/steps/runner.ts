import { cause } from '../base/errors.ts';
import { createOnce, type Log } from '../base/log.ts';
import type { Outputs, Trigger } from './outputs.ts';
import { kindOf, type Step } from './step.ts';

/** Lists that may be waiting on a slow step at one time. */
export const MAX_RUNNING = 256;

export interface Runner {
  /** Runs steps in order, and returns at the first that has to wait. A step that fails is logged, and the rest go on. */
  run(steps: readonly Step[], trigger: Trigger): void;
  stop(): void;
}

export function createRunner(outputs: Outputs, log: Log, onFailure: () => void = () => {}): Runner {
  const running = new Map<readonly Step[], number>();
  const told = createOnce();
  const failures = new WeakMap<Step, string>();
  let total = 0;
  let stopped = false;

  function count(steps: readonly Step[], change: number): void {
    const now = (running.get(steps) ?? 0) + change;
    total += change;
    if (now > 0) running.set(steps, now);
    else running.delete(steps);
    if (total === 0) told.clear();
  }

  /** A step that keeps failing the same way is logged once, until it has worked again. */
  function failed(step: Step, trigger: Trigger, error: unknown): void {
    onFailure();
    const why = cause(error).replace(/\.$/, '');
    if (failures.get(step) !== why) log.warn(`${trigger.origin}: ${kindOf(step).describe(step)} failed: ${why}.`);
    failures.set(step, why);
  }

  function runFrom(steps: readonly Step[], first: number, trigger: Trigger): void {
    for (let index = first; index < steps.length && !stopped; index++) {
      const step = steps[index] as Step;
      try {
        const waiting = kindOf(step).run(step, outputs, trigger);
        if (!waiting) continue;
        count(steps, 1);
        void waiting
          .then(
            () => failures.delete(step),
            (error: unknown) => failed(step, trigger, error),
          )
          .then(() => {
            count(steps, -1);
            runFrom(steps, index + 1, trigger);
          });
        return;
      } catch (error) {
        failed(step, trigger, error);
      }
    }
  }

  const isInstant = ({ kind }: Step) => kind === 'button' || kind === 'action' || kind === 'layer';

  return {
    run(steps, trigger) {
      // A held key must leave no backlog behind a slow step.
      if (trigger.repeat && running.has(steps)) return;
      if (total < MAX_RUNNING || steps.every(isInstant)) return runFrom(steps, 0, trigger);
      onFailure();
      if (told.first('full'))
        log.warn(`${trigger.origin}: skipped, as ${MAX_RUNNING} lists of steps are still running.`);
    },
    stop() {
      stopped = true;
    },
  };
}
