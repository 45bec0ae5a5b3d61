import { unquoted } from '../key.ts';

export interface Broadcast {
  /** 0 for the first frame of a press. */
  count: number;
  key: string;
  remote: string;
  /** lircd pads its numbers. inputlircd and eventlircd, which relay the kernel's key events, do not. */
  padded: boolean;
}

const BROADCAST = /^([\da-f]{1,16}) ([\da-f]{1,8}) (\S{1,128}) (\S.{0,255})$/i;

/** Reads `0000000020df22dd 00 KEY_OK sofa`. */
export function parseBroadcast(line: string): Broadcast | undefined {
  const match = BROADCAST.exec(line);
  if (!match) return undefined;
  const key = match[3] as string;
  const count = match[2] as string;
  return {
    count: Number.parseInt(count, 16),
    key: unquoted(key),
    remote: (match[4] as string).trimEnd(),
    padded: count.length > 1 && (match[1] as string).length === 16,
  };
}
