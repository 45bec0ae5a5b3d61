import type { Clock } from '../base/clock.ts';
import type { Log } from '../base/log.ts';
import type { Monitor } from './monitor.ts';
import type { Setup } from './setup.ts';

/** What all parts of one bridge share. */
export interface Shared {
  clock: Clock;
  log: Log;
  monitor: Monitor;
  /** Always the current setup: a reload changes it in place. */
  setup: Setup;
}
