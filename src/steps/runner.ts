import { within } from '../base/clock.ts';
import { cause } from '../base/errors.ts';
import { createOnce, type Log } from '../base/log.ts';
import type { Outputs, Trigger } from './outputs.ts';
import { describeSteps, kindOf, type Step } from './step.ts';

/** Lists that may be waiting on a slow step at one time. */
export const MAX_RUNNING = 256;

export interface Runner {
  /**
   * Runs steps in order, at once up to the first that has to wait, and gives a promise only if one does. A step that
   * fails is logged, and the rest go on.
   */
  run(steps: readonly Step[], trigger: Trigger): Promise<void> | undefined;
  stop(): void;
}

export function createRunner(outputs: Outputs, log: Log, onFailure: () => void = () => {}): Runner {
  const running = new Map<readonly Step[], number>();
  const told = createOnce(outputs.clock);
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
    if (stopped) return;
    onFailure();
    const why = cause(error).replace(/\.$/, '');
    if (failures.get(step) !== why) log.warn(`${trigger.origin}: ${kindOf(step).describe(step)} failed: ${why}.`);
    failures.set(step, why);
  }

  async function resume(
    waiting: Promise<void>,
    steps: readonly Step[],
    index: number,
    trigger: Trigger,
  ): Promise<void> {
    const step = steps[index] as Step;
    const { maxWait } = kindOf(step);
    const ended = waiting.then(
      () => failures.delete(step),
      (error: unknown) => failed(step, trigger, error),
    );
    count(steps, 1);
    await (maxWait === undefined ? ended : within(outputs.clock, maxWait, ended, undefined));
    count(steps, -1);
    return runFrom(steps, index + 1, trigger);
  }

  function runFrom(steps: readonly Step[], first: number, trigger: Trigger): Promise<void> | undefined {
    for (let index = first; index < steps.length && !stopped; index++) {
      const step = steps[index] as Step;
      try {
        const waiting = kindOf(step).run(step, outputs, trigger);
        if (waiting) return resume(waiting, steps, index, trigger);
        failures.delete(step);
      } catch (error) {
        failed(step, trigger, error);
      }
    }
    return undefined;
  }

  const isInstant = ({ kind }: Step) => kind === 'button' || kind === 'action' || kind === 'layer';

  return {
    run(steps, trigger) {
      // A held key must leave no backlog behind a slow step.
      if (trigger.repeat && running.has(steps)) return undefined;
      if (total < MAX_RUNNING || steps.every(isInstant)) return runFrom(steps, 0, trigger);
      onFailure();
      if (told.first('full'))
        log.warn(`${trigger.origin}: skipped, as ${MAX_RUNNING} lists of steps are still running.`);
      return undefined;
    },
    stop() {
      stopped = true;
    },
  };
}

/** Tells of steps, and runs only those that stay within the bridge. */
export function dryRunner(real: Runner, tell: (origin: string, steps: string) => void): Runner {
  return {
    run(steps, trigger) {
      tell(trigger.origin, describeSteps(steps));
      return real.run(
        steps.filter(({ kind }) => kind === 'layer' || kind === 'event'),
        trigger,
      );
    },
    stop: real.stop,
  };
}
