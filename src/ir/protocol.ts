/** Durations in µs: pulse, space, pulse, and so on. A burst ends with a pulse. */
export type Burst = readonly number[];

/** The names and scancodes are the Linux kernel's. */
export interface Code {
  protocol: string;
  scancode: number;
  /** Flips with each new press, in the protocols that have it. */
  toggle?: boolean;
}

export interface Signal {
  carrier: number;
  first: Burst;
  /** What follows while the key is held. */
  again: Burst;
  /** µs from the start of one frame to the start of the next. */
  period: number;
  /** Frames that a receiver wants before it acts. */
  frames: number;
}

export interface Protocol {
  family: string;
  /** Each variant, with the bits that its scancodes may use. The first that fits a scancode is the default for it. */
  variants: Record<string, number>;
  /** `before` is the burst just before, for protocols that send a frame in two parts. */
  decode(burst: Burst, before: Burst | undefined): Code | undefined;
  encode(code: Code): Signal;
}

/** Receivers lengthen pulses and shorten spaces, or the reverse, by up to this many µs. */
export const MAX_SKEW = 260;

export const near = (value: number | undefined, wanted: number, margin: number) =>
  value !== undefined && Math.abs(value - wanted) <= margin;

/** A pulse with its space. Skew cancels out in the sum. */
export const periodAt = (burst: Burst, index: number) => (burst[index] ?? 0) + (burst[index + 1] ?? 0);

/** The lowest `count` bits of `value`, lowest first. */
export const lowFirst = (value: number, count: number) =>
  Array.from({ length: count }, (_, bit) => (value >>> bit) & 1);
export const highFirst = (value: number, count: number) => lowFirst(value, count).reverse();
export const fromHighFirst = (bits: readonly number[]) => bits.reduce((value, bit) => value * 2 + bit, 0);

/** Reads bits, lowest first, that are told apart by the distance from one pulse to the next. */
export function readDistances(burst: Burst, start: number, count: number, pulse: number, zero: number, one: number) {
  let value = 0;
  for (let bit = 0; bit < count; bit++) {
    const period = periodAt(burst, start + 2 * bit);
    const isOne = period > (zero + one) / 2;
    if (!near(period, isOne ? one : zero, zero * 0.35) || !near(burst[start + 2 * bit], pulse, MAX_SKEW + 100))
      return undefined;
    if (isOne) value += 2 ** bit;
  }
  return value;
}

/** Cuts a burst into levels of one `unit` each, 1 for a pulse, and gives them to `read`, trying each skew in turn. */
export function readLevels<T>(burst: Burst, unit: number, read: (levels: number[]) => T | undefined): T | undefined {
  for (const skew of [0, 100, -100, 200, -200]) {
    const lengths = burst.map((duration, index) => (duration - (index % 2 ? -skew : skew)) / unit);
    if (!lengths.every((length) => length > 0.6 && length < 3.4 && near(length, Math.round(length), 0.4))) continue;
    const found = read(lengths.flatMap((length, index) => Array<number>(Math.round(length)).fill(1 - (index % 2))));
    if (found) return found;
  }
  return undefined;
}

/** The first half of each Manchester bit. The last space runs into the silence, so it may be missing. */
export function firstHalves(levels: readonly number[]): number[] | undefined {
  const halves = levels.filter((_, index) => index % 2 === 0);
  return halves.every((level, index) => level !== (levels[2 * index + 1] ?? 0)) ? halves : undefined;
}

export function fromLevels(levels: readonly number[], unit: number): number[] {
  const runs =
    levels
      .join('')
      .replace(/^0+|0+$/g, '')
      .match(/1+|0+/g) ?? [];
  return runs.map((run) => run.length * unit);
}
