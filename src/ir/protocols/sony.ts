import { lowFirst, MAX_SKEW, near, type Protocol, periodAt } from '../protocol.ts';

const UNIT = 600;

/** The scancode is device << 16 | subdevice << 8 | function. */
export const sony: Protocol = {
  family: 'sony',
  variants: { sony12: 0x1f007f, sony15: 0xff007f, sony20: 0x1fff7f },
  decode(burst) {
    const count = (burst.length - 1) / 2;
    if (![12, 15, 20].includes(count) || !near(periodAt(burst, 0), 5 * UNIT, 300)) return undefined;
    const spaces = burst.filter((_, index) => index % 2 === 1);
    const skew = UNIT - spaces.reduce((sum, space) => sum + space) / count;
    if (Math.abs(skew) > MAX_SKEW || !spaces.every((space) => near(space + skew, UNIT, 250))) return undefined;
    // But for its first pulse, a stretched RC-5 frame of zeros looks the same.
    if (!near((burst[0] ?? 0) - skew, 4 * UNIT, 230)) return undefined;
    let bits = 0;
    for (let bit = 0; bit < count; bit++) {
      const pulse = (burst[2 + 2 * bit] ?? 0) - skew;
      if (near(pulse, 2 * UNIT, 280)) bits |= 1 << bit;
      else if (!near(pulse, UNIT, 280)) return undefined;
    }
    const [device, subdevice] = count === 20 ? [(bits >> 7) & 0x1f, bits >> 12] : [bits >> 7, 0];
    return { protocol: `sony${count}`, scancode: (device << 16) | (subdevice << 8) | (bits & 0x7f) };
  },
  encode({ protocol, scancode }) {
    const device = lowFirst(scancode >> 16, protocol === 'sony15' ? 8 : 5);
    const bits = [...lowFirst(scancode, 7), ...device, ...lowFirst(scancode >> 8, protocol === 'sony20' ? 8 : 0)];
    const first = [4 * UNIT, ...bits.flatMap((bit) => [UNIT, bit ? 2 * UNIT : UNIT])];
    return { carrier: 40_000, first, again: first, period: 45_000, frames: 3 };
  },
};
