// What every reader of key tables produces.
import type { Burst, Code } from '../protocol.ts';

const MAX_TIMINGS = 4096;
/** The kernel's limit for one duration. */
const LONGEST = 0xffffff;

/** It has a code, or timings, or else says why it is skipped. */
export interface Entry {
  key: string;
  remote: string | undefined;
  line(): number;
  /** Its protocol is a variant, a family if no variant can carry the scancode, or empty if the table names none. */
  code?: Code;
  timings?: Burst;
  carrier?: number | undefined;
  skipped?: string;
}

/** Reads `+9000 -4500 +560`, with or without the signs. Gives the reason if it cannot. */
export function readTimings(text: string): number[] | string {
  const words = text.split(/[\s,]+/).filter(Boolean);
  const isTiming = (word: string, index: number) => (index % 2 ? /^-?\d{1,10}$/ : /^\+?\d{1,10}$/).test(word);
  if (words.length === 0 || !words.every(isTiming))
    return 'its timings should be pulses and spaces in turn, like +9000 -4500 +560';
  if (words.length > MAX_TIMINGS) return `it has more than ${MAX_TIMINGS} timings`;
  const lengths = words.map((word) => Math.min(Math.max(Math.abs(Number(word)), 1), LONGEST));
  return lengths.length % 2 ? lengths : lengths.slice(0, -1);
}
