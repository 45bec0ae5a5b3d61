// Protocols that need no code of their own. To add one, add a row.
import type { Row } from '../pulse-distance.ts';

const RCA = {
  carrier: 56_000,
  header: [4000, 4000],
  isWeak: true,
  pulse: 500,
  zero: 1000,
  one: 2000,
  order: 'high first',
} as const;

export const ROWS: readonly Row[] = [
  {
    name: 'sanyo',
    carrier: 38_000,
    header: [9008, 4504],
    pulse: 563,
    zero: 563,
    one: 1689,
    fields: 'a13 ~a13 c8 ~c8',
    order: 'low first',
    period: 108_000,
    again: (first) => first.slice(0, 3),
  },
  {
    name: 'jvc',
    carrier: 38_000,
    header: [8400, 4200],
    // Any more, and half a NEC frame would pass.
    headerMargin: 450,
    pulse: 525,
    zero: 525,
    one: 1575,
    fields: 'a8 c8',
    order: 'low first',
    period: 66_000,
    again: (first) => first.slice(2),
  },
  // Panasonic's, and that of other Japanese makers. Each has a checksum of its own, so the scancode is all six bytes.
  {
    name: 'kaseikyo',
    carrier: 37_000,
    header: [3456, 1728],
    pulse: 432,
    zero: 432,
    one: 1296,
    fields: 'a8 b8 c8 d8 e8 f8',
    order: 'low first',
    period: 130_000,
  },
  {
    name: 'samsung36',
    carrier: 38_000,
    header: [4500, 4500],
    pulse: 500,
    zero: 500,
    one: 1500,
    marker: [16, 4500],
    fields: 'a16 c20',
    order: 'high first',
    period: 120_000,
  },
  { name: 'rca', ...RCA, fields: 'a4 c8 ~a4 ~c8', period: 64_500 },
  // ir-keytable's name for the same frames, which it numbers by their second half.
  { name: 'xbox_dvd', ...RCA, fields: '~a12 a12', period: 64_500 },
];
