// After a first pulse, each of 31 bits has two slots: a check, and then the bit, which is a pulse for a 0.
import { bitsAt, fromHighFirst, fromLevels, highFirst, type Protocol, readLevels, repeating } from '../protocol.ts';

const UNIT = 416;
const BITS = 31;
/** The bits whose check is a pulse between two zeros. All other checks are a space. */
const CHECKED = 0x437f7e00;
/** Ones are silence, so a frame that ends in many could as well be one that was cut short. */
const MOST_ONES_AT_END = 6;
const FEWEST_PULSES = 6;

const levelsOf = (scancode: number) => [
  1,
  ...highFirst(scancode, BITS).flatMap((bit, index) => {
    const place = BITS - 1 - index;
    return [Number(bitsAt(CHECKED, place, 1) === 1 && bitsAt(scancode, place, 2) === 0), 1 - bit];
  }),
];

export const imon: Protocol = {
  family: 'imon',
  variants: { imon: 2 ** BITS - 1 },
  decode(burst) {
    if (burst.length < 2 * FEWEST_PULSES - 1 || burst.length > 2 * BITS + 1) return undefined;
    return readLevels(burst, UNIT, 2 * BITS, 2 * BITS, (levels) => {
      if (levels.length > 1 + 2 * BITS || levels.length < 1 + 2 * (BITS - MOST_ONES_AT_END)) return undefined;
      // Lone pulses with long spaces would pass the checks too easily.
      if (!levels.join('').includes('111')) return undefined;
      const scancode = fromHighFirst(Array.from({ length: BITS }, (_, index) => 1 - (levels[2 + 2 * index] ?? 0)));
      return levelsOf(scancode).every((level, index) => level === (levels[index] ?? 0))
        ? { protocol: 'imon', scancode }
        : undefined;
    });
  },
  encode: ({ scancode }) => repeating(38_000, fromLevels(levelsOf(scancode), UNIT), 70_000),
};
