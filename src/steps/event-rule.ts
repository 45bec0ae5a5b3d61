import type { Step } from './step.ts';

/** Each dotted path of the data must have one of its values. */
export type Condition = [path: string, anyOf: string[]][];

/** An event of the config: what sets it off, and the steps that it runs. */
export interface EventRule {
  mqtt?: string[] | undefined;
  state?: string | undefined;
  when?: Condition | undefined;
  becomes?: Condition | undefined;
  for?: number | undefined;
  cooldown?: number | undefined;
  /** A label, or true for the name: gives the event a button on the web page. */
  show?: string | boolean | undefined;
  do: Step[];
}
