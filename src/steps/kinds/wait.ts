import { sleep } from '../../base/clock.ts';
import { formatDuration } from '../../base/duration.ts';
import { about, duration, section } from '../../parsing/schema.ts';
import { defineKind } from '../kind.ts';

export const wait = defineKind({
  schema: () => section({ wait: about('Waits before the next step.', duration()) }),
  describe: (step) => `wait ${formatDuration(step.wait)}`,
  run: (step, outputs) => sleep(outputs.clock, step.wait),
});
