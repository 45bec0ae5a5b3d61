import {
  type Burst,
  fromLowFirst,
  lowFirst,
  MAX_SKEW,
  mean,
  near,
  type Protocol,
  periodAt,
  repeating,
  spacesOf,
} from '../protocol.ts';

const UNIT = 600;

/** The bits after the header, however many. */
function read(burst: Burst): number[] | undefined {
  if (burst.length > 41 || !near(periodAt(burst, 0), 5 * UNIT, 450)) return undefined;
  const spaces = spacesOf(burst);
  const space = mean(spaces);
  if (!near(space, UNIT, MAX_SKEW) || !spaces.every((one) => near(one, space, 250))) return undefined;
  const periods = spaces.map((_, bit) => (burst[2 + 2 * bit] ?? 0) + space);
  const bits = periods.map((period) => Number(period > 2.45 * UNIT));
  // But for its first pulse, an RC-5 frame of zeros looks like one of ones.
  if (!bits.includes(0) && periodAt(burst, 0) < 4.72 * UNIT) return undefined;
  return periods.every((period, bit) => near(period, (bits[bit] ? 3 : 2) * UNIT, 280)) ? bits : undefined;
}

/** The scancode is device << 16 | subdevice << 8 | function. */
export const sony: Protocol = {
  family: 'sony',
  variants: { sony12: 0x1f007f, sony15: 0xff007f, sony20: 0x1fff7f },
  decode(burst) {
    const count = (burst.length - 1) / 2;
    const all = [12, 15, 20].includes(count) ? read(burst) : undefined;
    if (!all) return undefined;
    const bits = fromLowFirst(all);
    const [device, subdevice] = count === 20 ? [(bits >> 7) & 0x1f, bits >> 12] : [bits >> 7, 0];
    return { protocol: `sony${count}`, scancode: (device << 16) | (subdevice << 8) | (bits & 0x7f) };
  },
  isPiece: (burst) => read(burst) !== undefined || read([4 * UNIT, UNIT, ...burst]) !== undefined,
  encode({ protocol, scancode }) {
    const device = lowFirst(scancode >> 16, protocol === 'sony15' ? 8 : 5);
    const bits = [...lowFirst(scancode, 7), ...device, ...lowFirst(scancode >> 8, protocol === 'sony20' ? 8 : 0)];
    return repeating(40_000, [4 * UNIT, ...bits.flatMap((bit) => [UNIT, bit ? 2 * UNIT : UNIT])], 45_000, 3);
  },
};
