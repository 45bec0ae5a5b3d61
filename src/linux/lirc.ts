// The ioctls and records of linux/lirc.h.
import { attempt } from '../base/errors.ts';
import { words } from '../base/values.ts';
import { type DeviceNode, word } from './device-node.ts';
import { request } from './native.ts';

const get = (number: number) => request('read', 'i', number, 4);
const set = (number: number) => request('write', 'i', number, 4);
const [GET_FEATURES, GET_MIN_TIMEOUT, GET_MAX_TIMEOUT, GET_TIMEOUT] = [get(0), get(8), get(9), get(0x24)];
const [SET_RECEIVE_MODE, SET_CARRIER, SET_TRANSMITTERS, SET_TIMEOUT] = [set(0x12), set(0x13), set(0x17), set(0x18)];
const MODE_SCANCODE = 8;

export function featuresOf(node: DeviceNode) {
  const bits = node.ask(GET_FEATURES).readUInt32LE();
  const has = (mask: number) => (bits & mask) !== 0;
  return {
    sends: has(0x2),
    setsCarrier: has(0x100),
    setsTransmitters: has(0x400),
    givesPulses: has(0x4_0000),
    givesScancodes: has(0x8_0000),
    setsTimeout: has(0x1000_0000),
  };
}

export type Features = ReturnType<typeof featuresOf>;

export const setCarrier = (node: DeviceNode, hertz: number) => void node.ioctl(SET_CARRIER, word(hertz));
export const receiveScancodes = (node: DeviceNode) => void node.ioctl(SET_RECEIVE_MODE, word(MODE_SCANCODE));

/** They count from 1. Gives 0, or the number that the device has if it lacks one of these. */
export const setTransmitters = (node: DeviceNode, transmitters: readonly number[]) =>
  node.ioctl(SET_TRANSMITTERS, word(transmitters.reduce((mask, one) => mask | (1 << (one - 1)), 0)));

/** Brings the time-out down to `micros`, or as near as the device allows. Returns what puts it back. */
export function shortenTimeout(node: DeviceNode, micros: number): () => void {
  const ask = (number: number) => node.ask(number).readUInt32LE();
  const before = ask(GET_TIMEOUT);
  const wanted = Math.min(Math.max(micros, ask(GET_MIN_TIMEOUT)), ask(GET_MAX_TIMEOUT));
  if (wanted >= before) return () => {};
  node.ioctl(SET_TIMEOUT, word(wanted));
  return () => void attempt(() => node.ioctl(SET_TIMEOUT, word(before)));
}

export const SCANCODE_BYTES = 24;
/** By their numbers in `enum rc_proto`. */
const PROTOCOLS =
  words(`unknown other rc5 rc5x_20 rc5_sz jvc sony12 sony15 sony20 nec necx nec32 sanyo mcir2_kbd mcir2_mse
  rc6_0 rc6_6a_20 rc6_6a_24 rc6_6a_32 rc6_mce sharp xmp cec imon rc_mm_12 rc_mm_24 rc_mm_32 xbox_dvd`);

/** Reads a `lirc_scancode`. */
export function readScancode(bytes: Buffer, at: number) {
  const flags = bytes.readUInt16LE(at + 8);
  return {
    protocol: PROTOCOLS[bytes.readUInt16LE(at + 10)] ?? 'unknown',
    scancode: Number(bytes.readBigUInt64LE(at + 16)),
    toggle: (flags & 1) !== 0,
    repeat: (flags & 2) !== 0,
  };
}
