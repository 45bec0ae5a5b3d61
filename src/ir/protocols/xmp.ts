// Two halves of eight spaces, each of which carries four bits. The nibbles of a half add up to a multiple of 16.
import { type Burst, bitsAt, type Code, type Protocol, pulsesOf, readSteps, sum } from '../protocol.ts';

const [PULSE, SHORTEST, STEP, HALF_GAP, FRAME_GAP] = [210, 760, 136.7, 13_800, 80_000];
const HALF = 17;
const USUAL_MAKER = 0x44;
const PHASES: Record<number, Code['phase']> = { 0: 'first', 8: 'later', 9: 'last' };

const readNibbles = (burst: Burst) =>
  pulsesOf(burst).every((pulse) => pulse < 500) ? readSteps(burst, PULSE + SHORTEST, STEP, 16) : [];
const readHalf = (burst: Burst) => readNibbles(burst).find((nibbles) => sum(nibbles) % 16 === 0);

const nibblesOf = (value: number, count: number) =>
  Array.from({ length: count }, (_, index) => bitsAt(value, 4 * (count - 1 - index), 4));

/** The second nibble is the checksum. */
function writeHalf([first = 0, ...rest]: number[]): number[] {
  const nibbles = [first, -(first + sum(rest)) & 15, ...rest];
  return [...nibbles.flatMap((nibble) => [PULSE, Math.round(SHORTEST + nibble * STEP)]), PULSE];
}

/** The scancode is address << 24 | subaddress << 16 | command. */
export const xmp: Protocol = {
  family: 'xmp',
  variants: { xmp: 0xffffffff },
  decode(burst) {
    const one = burst.length === 2 * HALF + 1 ? readHalf(burst.slice(0, HALF)) : undefined;
    const two = one && readHalf(burst.slice(HALF + 1));
    if (!one || !two || one[3] !== 15 || one[0] !== two[0] || one[2] !== two[3]) return undefined;
    const scancode = [one[6], one[7], one[0], one[2], ...two.slice(4)].reduce<number>(
      (all, nibble = 0) => all * 16 + nibble,
      0,
    );
    return { protocol: 'xmp', scancode, phase: PHASES[two[2] ?? 0] ?? 'later' };
  },
  isPiece: (burst) => burst.length <= HALF && readNibbles(burst).length > 0,
  encode({ scancode }) {
    const [high = 0, low = 0] = nibblesOf(bitsAt(scancode, 16, 8), 2);
    const one = writeHalf([high, low, 15, ...nibblesOf(USUAL_MAKER, 2), ...nibblesOf(bitsAt(scancode, 24, 8), 2)]);
    const frame = (phase: number) => [...one, HALF_GAP, ...writeHalf([high, phase, low, ...nibblesOf(scancode, 4)])];
    return { carrier: 38_000, first: frame(0), again: frame(8), period: sum(frame(0)) + FRAME_GAP, frames: 1 };
  },
};
