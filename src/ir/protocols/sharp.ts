import { type Burst, lowFirst, type Protocol, readDistances } from '../protocol.ts';

const PULSE = 320;
const ECHO_SPACE = 40_000;
/** All but the address is inverted in the second half. */
const INVERTED = 0x7fe0;

const read = (burst: Burst | undefined) =>
  burst?.length === 31 ? readDistances(burst, 0, 15, PULSE, 1000, 2000) : undefined;
const write = (bits: number) => [...lowFirst(bits, 15).flatMap((bit) => [PULSE, (bit ? 2000 : 1000) - PULSE]), PULSE];

export const sharp: Protocol = {
  family: 'sharp',
  variants: { sharp: 0x1fff },
  decode(burst, before) {
    const [bits, echo] = [read(before), read(burst)];
    // The last bit is clear in the first half. The one before it is set by Sharp, and clear from Denon.
    if (bits === undefined || echo !== (bits ^ INVERTED) || bits & 0x4000) return undefined;
    return { protocol: 'sharp', scancode: ((bits & 0x1f) << 8) | ((bits >> 5) & 0xff) };
  },
  encode({ scancode }) {
    const bits = (scancode >> 8) | ((scancode & 0xff) << 5) | 0x2000;
    const first = [...write(bits), ECHO_SPACE, ...write(bits ^ INVERTED)];
    return {
      carrier: 38_000,
      first,
      again: first,
      period: first.reduce((sum, length) => sum + length, ECHO_SPACE),
      frames: 1,
    };
  },
};
