import type { Frame } from './protocol.ts';

export type Line =
  | { type: 'frame'; incoming: boolean; frame: Frame }
  | { type: 'ready'; address: number | undefined; physical: number | undefined }
  | { type: 'trouble'; trouble: 'busy' | 'forbidden' | 'absent' | 'lost' };

const TRAFFIC = /^TRAFFIC: \[ *\d+\]\s+(>>|<<) ([\da-f]{2}(?::[\da-f]{2}){0,15})\s*$/i;
const TROUBLES = [
  ['busy', /Couldn't lock the serial port|errno=16\b|resource busy/],
  ['forbidden', /Permission denied|errno=13\b/],
  ['absent', /autodetect: FAILED|No such file or directory/],
  ['lost', /Connection lost/],
] as const;

export const formatFrame = (frame: Frame) => frame.map((byte) => byte.toString(16).padStart(2, '0')).join(':');

/** Reads a line of `cec-client -d 15`. Keys come from TRAFFIC lines: the "key pressed" ones double and lose some. */
export function parseLine(line: string): Line | undefined {
  const traffic = TRAFFIC.exec(line);
  if (traffic)
    return {
      type: 'frame',
      incoming: traffic[1] === '>>',
      frame: [...Buffer.from(String(traffic[2]).replaceAll(':', ''), 'hex')],
    };
  if (/^NOTICE: +\[ *\d+\]\s+CEC client registered/.test(line)) {
    const hex = (pattern: RegExp) =>
      pattern
        .exec(line)
        ?.slice(1)
        .reduce((value, digit) => value * 16 + Number.parseInt(digit, 16), 0);
    const address = hex(/logical address\(es\) = [^(]*\(([\da-f])\)/i);
    return { type: 'ready', address, physical: hex(/physical address: ([\da-f])\.([\da-f])\.([\da-f])\.([\da-f])/i) };
  }
  const trouble = TROUBLES.find(([, pattern]) => pattern.test(line))?.[0];
  return trouble && { type: 'trouble', trouble };
}
