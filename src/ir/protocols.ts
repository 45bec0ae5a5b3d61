import type { Code, Protocol, Signal } from './protocol.ts';
import { imon } from './protocols/imon.ts';
import { nec, pioneer } from './protocols/nec.ts';
import { rcmm } from './protocols/rc-mm.ts';
import { rc5, rc5sz } from './protocols/rc5.ts';
import { rc6 } from './protocols/rc6.ts';
import { denon, sharp } from './protocols/sharp.ts';
import { sony } from './protocols/sony.ts';
import { ROWS } from './protocols/table.ts';
import { xmp } from './protocols/xmp.ts';
import { fromRow } from './pulse-distance.ts';

export const PROTOCOLS: readonly Protocol[] = [
  nec,
  sony,
  sharp,
  denon,
  rc5,
  rc5sz,
  rc6,
  rcmm,
  xmp,
  pioneer,
  ...ROWS.map(fromRow),
  imon,
];
/** The protocol of a frame that fits no other. Its scancode is a fingerprint. */
export const RAW = 'raw';

const bare = (name: string) => name.toLowerCase().replace(/[-_ ]/g, '');

/** Reads a name as key tables spell it: `NEC`, `rc-5`, `sony-12`. A family's name leaves the variant open. */
export function findProtocol(name: string): { protocol: Protocol; variant: string | undefined } | undefined {
  for (const protocol of PROTOCOLS) {
    if (bare(name) === bare(protocol.family)) return { protocol, variant: undefined };
    const variant = Object.keys(protocol.variants).find((known) => bare(known) === bare(name));
    if (variant) return { protocol, variant };
  }
  return undefined;
}

/** The variant that carries this scancode: the wanted one if it can, else the first that can. */
export function variantFor({ variants }: Protocol, scancode: number, wanted?: string): string | undefined {
  const fits = (variant: string) => (BigInt(scancode) & ~BigInt(variants[variant] ?? 0)) === 0n;
  return wanted !== undefined && fits(wanted) ? wanted : Object.keys(variants).find(fits);
}

export function encode(code: Code): Signal {
  const found = findProtocol(code.protocol);
  if (!found) throw new Error(`there is no encoder for ${code.protocol}`);
  return found.protocol.encode(code);
}

export const formatCode = ({ protocol, scancode }: Code) => `${protocol} 0x${scancode.toString(16)}`;

/** The name of a key that is in no key table. */
export const rawKeyName = (code: Code) => formatCode(code).replace(' ', '_');
