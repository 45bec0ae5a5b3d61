import { firstHalves, fromHighFirst, fromLevels, highFirst, type Protocol, readLevels } from '../protocol.ts';

const UNIT = 889;

/** A 1 is a space, then a pulse. The second start bit is the seventh bit of the command, inverted. */
export const rc5: Protocol = {
  family: 'rc5',
  variants: { rc5: 0x1f7f },
  decode(burst) {
    if (burst.length < 13 || burst.length > 27) return undefined;
    return readLevels(burst, UNIT, (levels) => {
      const halves = firstHalves([0, ...levels]);
      if (halves?.length !== 14) return undefined;
      const bits = fromHighFirst(halves.map((level) => 1 - level));
      const command = (bits & 0x3f) | (bits & 0x1000 ? 0 : 0x40);
      return { protocol: 'rc5', scancode: (((bits >> 6) & 0x1f) << 8) | command, toggle: (bits & 0x800) !== 0 };
    });
  },
  encode({ scancode, toggle }) {
    const bits = [
      1,
      scancode & 0x40 ? 0 : 1,
      Number(toggle ?? false),
      ...highFirst(scancode >> 8, 5),
      ...highFirst(scancode, 6),
    ];
    const first = fromLevels(
      bits.flatMap((bit) => [1 - bit, bit]),
      UNIT,
    );
    return { carrier: 36_000, first, again: first, period: 114_000, frames: 1 };
  },
};
