// Each space carries two bits.
import { type Burst, bitsAt, near, type Protocol, periodAt, pulsesOf, readSteps, repeating } from '../protocol.ts';

const [HEADER, PULSE, SHORTEST, STEP] = [417, 166, 278, 166.7];
const TOGGLE = 0x8000;
/** Frames of 32 bits have a toggle, unless these two bits are set. */
const NO_TOGGLE = 0xc_0000;

function read(burst: Burst): number[] | undefined {
  const body = burst.slice(2);
  if (burst.length > 35 || !near(periodAt(burst, 0), HEADER + SHORTEST, 140)) return undefined;
  const [pulse = 0, ...others] = pulsesOf(body);
  const isEven = pulse < 450 && others.every((other) => near(other, pulse, 130)) && (burst[0] ?? 0) > pulse + 100;
  return isEven ? readSteps(body, PULSE + SHORTEST, STEP, 4)[0] : undefined;
}

export const rcmm: Protocol = {
  family: 'rc_mm',
  variants: { rc_mm_12: 0xfff, rc_mm_24: 0xffffff, rc_mm_32: 0xffffffff },
  decode(burst) {
    const count = burst.length - 3;
    const scancode = [12, 24, 32].includes(count) ? read(burst)?.reduce((all, pair) => all * 4 + pair, 0) : undefined;
    if (scancode === undefined) return undefined;
    if (count < 32 || (scancode & NO_TOGGLE) === NO_TOGGLE) return { protocol: `rc_mm_${count}`, scancode };
    return { protocol: 'rc_mm_32', scancode: (scancode & ~TOGGLE) >>> 0, toggle: (scancode & TOGGLE) !== 0 };
  },
  isPiece: (burst) => read(burst) !== undefined,
  encode({ protocol, scancode, toggle }) {
    const count = Number(protocol.slice(-2));
    const data = toggle && count === 32 && (scancode & NO_TOGGLE) !== NO_TOGGLE ? (scancode ^ TOGGLE) >>> 0 : scancode;
    const pairs = Array.from({ length: count / 2 }, (_, index) => bitsAt(data, count - 2 * index - 2, 2));
    const body = pairs.flatMap((pair) => [PULSE, Math.round(SHORTEST + pair * STEP)]);
    return repeating(36_000, [HEADER, SHORTEST, ...body, PULSE], 100_000);
  },
};
