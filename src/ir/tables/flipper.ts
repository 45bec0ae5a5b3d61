// The `.ir` files of the Flipper Zero.
import { bitsAt, type Code, fromHighFirst, lowFirst } from '../protocol.ts';
import { type Entry, readTimings } from './entry.ts';

const reversed = (value: number, count: number) => fromHighFirst(lowFirst(value, count));
const fromBytes = (bytes: number[]) => bytes.reduce((all, byte) => all * 256 + byte, 0);

/** The address holds the maker and the kind of device. The frame has two checks besides. */
function kaseikyo(address: number, command: number): number {
  const [low, high] = [bitsAt(address, 8, 8), bitsAt(address, 16, 8)];
  const parity = ((low ^ high) & 15) ^ ((low ^ high) >> 4);
  const data = [
    parity | (address & 0xf0),
    (address & 15) | ((command & 15) << 4),
    bitsAt(command, 4, 6) | (bitsAt(address, 24, 2) << 6),
  ];
  return fromBytes([low, high, ...data, data.reduce((check, byte) => check ^ byte)]);
}

/** Flipper's protocols, each with ours and our scancode for an address and a command. */
const PROTOCOLS: Record<string, [string, (address: number, command: number) => number]> = {
  nec: ['nec', (address, command) => (address & 0xff) * 256 + (command & 0xff)],
  necext: ['nec32', (address, command) => (address & 0xffff) * 0x1_0000 + (command & 0xffff)],
  nec42: ['sanyo', (address, command) => (address & 0x1fff) * 256 + (command & 0xff)],
  samsung32: ['samsung32', (address, command) => (address & 0xff) * 0x1_0100 + (command & 0xff)],
  rc5: ['rc5', (address, command) => (address & 0x1f) * 256 + (command & 0x3f)],
  rc5x: ['rc5', (address, command) => (address & 0x1f) * 256 + (command & 0x3f) + 0x40],
  rc6: ['rc6_0', (address, command) => (address & 0xff) * 256 + (command & 0xff)],
  sirc: ['sony12', (address, command) => ((address & 0x1f) << 16) | (command & 0x7f)],
  sirc15: ['sony15', (address, command) => ((address & 0xff) << 16) | (command & 0x7f)],
  sirc20: ['sony20', (address, command) => ((address & 0x1f) << 16) | (bitsAt(address, 5, 8) << 8) | (command & 0x7f)],
  kaseikyo: ['kaseikyo', kaseikyo],
  rca: ['rca', (address, command) => reversed(address, 4) * 256 + reversed(command, 8)],
  pioneer: ['pioneer', (address, command) => (address & 0xff) * 256 + (command & 0xff)],
};

export const isFlipperFile = (text: string) => /^\s*(filetype\s*:\s*ir\b|type\s*:\s*(parsed|raw)\b)/im.test(text);

/** Bytes in hex, the lowest first. */
function numberOf(text: string | undefined): number | undefined {
  const bytes = text?.split(/\s+/) ?? [];
  const isHex = bytes.length > 0 && bytes.length <= 4 && bytes.every((byte) => /^[\da-f]{1,2}$/i.test(byte));
  return isHex ? fromBytes(bytes.toReversed().map((byte) => Number.parseInt(byte, 16))) : undefined;
}

function codeOf(fields: Map<string, string>): Code | string {
  const [name = '', address, command] = [
    fields.get('protocol'),
    numberOf(fields.get('address')),
    numberOf(fields.get('command')),
  ];
  const known = Object.hasOwn(PROTOCOLS, name.toLowerCase()) ? PROTOCOLS[name.toLowerCase()] : undefined;
  if (!known) return `its protocol "${name.slice(0, 40)}" is not supported. Record the key as raw`;
  if (address === undefined || command === undefined) return 'it needs an address and a command, each like 04 00 00 00';
  return { protocol: known[0], scancode: known[1](address, command) };
}

/** A space in a name becomes `_`, as a step reads a space as the end of the name. */
export function readFlipper(text: string, remote: string): Entry[] {
  const blocks: { line: number; fields: Map<string, string> }[] = [];
  for (const [index, line] of text.split('\n').entries()) {
    const [, name = '', value = ''] = /^\s*(\w+)\s*:(.*)$/s.exec(line) ?? [];
    const field = name.toLowerCase();
    if (field === 'name') blocks.push({ line: index + 1, fields: new Map() });
    const fields = blocks.at(-1)?.fields;
    if (field) fields?.set(field, `${field === 'data' ? (fields.get(field) ?? '') : ''} ${value}`.trim());
  }
  return blocks.map(({ line, fields }) => {
    const entry = { key: (fields.get('name') ?? '').replace(/\s+/g, '_').slice(0, 100), remote, line: () => line };
    const found = fields.has('data') ? readTimings(fields.get('data') ?? '') : codeOf(fields);
    if (typeof found === 'string' || !entry.key)
      return { ...entry, skipped: entry.key ? String(found) : 'it has no name' };
    const carrier = Number(fields.get('frequency'));
    return Array.isArray(found)
      ? { ...entry, timings: found, carrier: carrier > 0 ? carrier : undefined }
      : { ...entry, code: found };
  });
}
