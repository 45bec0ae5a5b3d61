import {
  type Code,
  firstHalves,
  fromHighFirst,
  fromLevels,
  highFirst,
  near,
  type Protocol,
  periodAt,
  readLevels,
} from '../protocol.ts';

const UNIT = 444;
const MCE_TOGGLE = 0x8000;
/** The customer codes whose remotes keep their toggle in the data: Microsoft, Zotac and Kathrein. */
const MCE_CUSTOMERS = [0x800f, 0x8034, 0x8046];
const BITS: Record<string, number> = { rc6_0: 16, rc6_6a_20: 20, rc6_6a_24: 24 };

function toCode(levels: number[]): Code | undefined {
  const head = firstHalves(levels.slice(0, 8));
  const trailer = levels.slice(8, 12).join('');
  const body = firstHalves(levels.slice(12));
  if (head?.[0] !== 1 || !body || (trailer !== '1100' && trailer !== '0011')) return undefined;
  const mode = fromHighFirst(head.slice(1));
  const scancode = fromHighFirst(body);
  if (mode === 0 && body.length === 16) return { protocol: 'rc6_0', scancode, toggle: trailer === '1100' };
  if (mode !== 6 || ![20, 24, 32].includes(body.length)) return undefined;
  if (body.length < 32 || !MCE_CUSTOMERS.includes(scancode >>> 16))
    return { protocol: `rc6_6a_${body.length}`, scancode };
  return { protocol: 'rc6_mce', scancode: (scancode & ~MCE_TOGGLE) >>> 0, toggle: (scancode & MCE_TOGGLE) !== 0 };
}

/** A 1 is a pulse, then a space. The bit after the mode is twice as long. */
export const rc6: Protocol = {
  family: 'rc6',
  variants: { rc6_0: 0xffff, rc6_6a_20: 0xfffff, rc6_6a_24: 0xffffff, rc6_mce: 0xffff7fff, rc6_6a_32: 0xffffffff },
  decode: (burst) =>
    burst.length > 20 && near(periodAt(burst, 0), 8 * UNIT, 350) ? readLevels(burst.slice(2), UNIT, toCode) : undefined,
  encode({ protocol, scancode, toggle = false }) {
    const cells = (bits: number[]) => bits.flatMap((bit) => [bit, 1 - bit]);
    const data = protocol === 'rc6_mce' && toggle ? scancode | MCE_TOGGLE : scancode;
    const levels = [
      ...[1, 1, 1, 1, 1, 1, 0, 0],
      ...cells([1, ...highFirst(protocol === 'rc6_0' ? 0 : 6, 3)]),
      ...(protocol === 'rc6_0' && toggle ? [1, 1, 0, 0] : [0, 0, 1, 1]),
      ...cells(highFirst(data, BITS[protocol] ?? 32)),
    ];
    const first = fromLevels(levels, UNIT);
    return { carrier: 36_000, first, again: first, period: 107_000, frames: 1 };
  },
};
