import {
  type Burst,
  type Code,
  lowFirst,
  MAX_SKEW,
  near,
  type Protocol,
  periodAt,
  readDistances,
} from '../protocol.ts';

const UNIT = 563;
export const NEC_LENGTH = 67;
const REPEAT = [16 * UNIT, 4 * UNIT, UNIT];

/** The short frame that says "still held", and nothing of the key. */
export const isNecRepeat = (burst: Burst) =>
  burst.length === 3 && near(burst[0], 9000, 900) && near(burst[1], 2250, 500) && near(burst[2], UNIT, MAX_SKEW + 100);

function bytesOf({ protocol, scancode }: Code): number[] {
  const [command = 0, second = 0, third = 0, fourth = 0] = [0, 8, 16, 24].map((shift) => (scancode >>> shift) & 0xff);
  if (protocol === 'nec32') return [third, fourth, command, second];
  const extended = protocol === 'necx' || scancode > 0xffff;
  return [...(extended ? [third, second] : [second, second ^ 0xff]), command, command ^ 0xff];
}

/** The kernel has no name for NEC2, Samsung's form with the short header, so `nec2` is for sending alone. */
export const nec: Protocol = {
  family: 'nec',
  variants: { nec: 0xffff, necx: 0xffffff, nec32: 0xffffffff, nec2: 0xffffff },
  decode(burst) {
    const header = periodAt(burst, 0);
    if (burst.length !== NEC_LENGTH || !near(burst[1], 4500, 700)) return undefined;
    const bits =
      near(header, 13_500, 1350) || near(header, 9000, 900)
        ? readDistances(burst, 2, 32, UNIT, 2 * UNIT, 4 * UNIT)
        : undefined;
    if (bits === undefined) return undefined;
    const [address = 0, notAddress = 0, command = 0, notCommand = 0] = [0, 8, 16, 24].map(
      (shift) => (bits >>> shift) & 0xff,
    );
    if ((command ^ notCommand) !== 0xff) {
      return {
        protocol: 'nec32',
        scancode: ((notAddress << 24) | (address << 16) | (notCommand << 8) | command) >>> 0,
      };
    }
    if ((address ^ notAddress) !== 0xff)
      return { protocol: 'necx', scancode: (address << 16) | (notAddress << 8) | command };
    return { protocol: 'nec', scancode: (address << 8) | command };
  },
  encode(code) {
    const whole = code.protocol === 'nec2';
    const bits = bytesOf(code).flatMap((byte) => lowFirst(byte, 8));
    const first = [(whole ? 8 : 16) * UNIT, 8 * UNIT, ...bits.flatMap((bit) => [UNIT, bit ? 3 * UNIT : UNIT]), UNIT];
    return { carrier: 38_000, first, again: whole ? first : REPEAT, period: 108_000, frames: 1 };
  },
};
