import type { LinkStatus } from './link.ts';

export interface KeyActivity {
  type: 'key';
  device: string;
  remote: string;
  key: string;
  gesture: string;
  /** What the key did. Null when it is unmapped. */
  steps: string | null;
  /** The `file:line` of its binding. */
  binding: string | null;
  /** Why the key may not have done what its user expects. */
  hint?: string | undefined;
}

/** One thing that happened. `watch --json` prints these, so their shapes are public. */
export type Activity = KeyActivity | ({ type: 'link' } & LinkStatus);

export type Counter = 'keys' | 'keys_unmapped' | 'keys_dropped' | 'steps_failed';
