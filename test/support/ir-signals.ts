import { createDecoder } from '../../src/ir/decoder.ts';
import { encode, formatCode } from '../../src/ir/protocols.ts';

/** A seeded source of numbers from 0 to 1. */
export function random(seed) {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

const gauss = (next) => Math.sqrt(-2 * Math.log(1 - next())) * Math.cos(2 * Math.PI * next());

/** For each protocol, makes a code of 32 random bits that decodes to that same protocol. */
export const CODES = {
  nec: (bits) => bits & 0x7fff,
  necx: (bits) => ((bits & 0x7f7fff) | 0x010000) >>> 0,
  nec32: (bits) => (bits & 0xffff7f7f) >>> 0,
  sony12: (bits) => bits & 0x1f007f,
  sony15: (bits) => bits & 0xff007f,
  sony20: (bits) => bits & 0x1fff7f,
  sharp: (bits) => bits & 0x1fff,
  rc5: (bits) => bits & 0x1f7f,
  rc6_0: (bits) => bits & 0xffff,
  rc6_mce: (bits) => 0x800f0000 + (bits & 0x7fff),
};

/** Those, and the protocols whose pulses are too short for a sound card, or whose frames depend on their neighbours. */
export const ALL_CODES = {
  ...CODES,
  denon: (bits) => bits & 0x1fff,
  rc5x_20: (bits) => bits & 0x1f7f3f,
  rc5_sz: (bits) => bits & 0x2fff,
  rc6_6a_20: (bits) => bits & 0xfffff,
  rc6_6a_24: (bits) => bits & 0xffffff,
  rc6_6a_32: (bits) => bits >>> 1,
  rc_mm_12: (bits) => bits & 0xfff,
  rc_mm_24: (bits) => bits & 0xffffff,
  rc_mm_32: (bits) => (bits & 0xffff7fff) >>> 0,
  xmp: (bits) => bits >>> 0,
  imon: (bits) => 0x288015b7 + (bits & 0x033f0000),
  jvc: (bits) => bits & 0xffff,
  sanyo: (bits) => bits & 0x1fffff,
  kaseikyo: (bits) => 0x0220_0000_0000 + (bits >>> 0),
  samsung36: (bits) => (bits >>> 0) * 16 + (bits & 15),
  rca: (bits) => bits & 0xfff,
  pioneer: (bits) => 0xa000_af00 + (bits & 0x07ff_00ff),
};

/** Lengthens pulses at the cost of spaces, as a receiver does, and adds jitter. */
export const disturbed = (signal, skew, jitter = 0, next = Math.random) =>
  signal.map((length) => Math.round(length + skew + (next() * 2 - 1) * jitter));

/** Each frame that the decoder finds in these signals, as `nec 0x408` or `nec 0x408 repeat`. */
export function decoded(...signals) {
  const lines = [];
  const decoder = createDecoder((frame) => lines.push(formatCode(frame) + (frame.repeat ? ' repeat' : '')));
  for (const length of signals.flat()) decoder[length > 0 ? 'pulse' : 'space'](Math.abs(length));
  decoder.idle();
  return lines;
}

const cells = (digits, each) => [...digits].flatMap((digit) => each[digit]);
const levels = (text, unit) =>
  text
    .replace(/^0+|0+$/g, '')
    .match(/1+|0+/g)
    .map((run) => run.length * (run[0] === '1' ? unit : -unit));
const binary = (key, count) => key.toString(2).padStart(count, '0');
const inFours = (key, count) => key.toString(4).padStart(count, '0');

/** Frames of protocols that no decoder here knows, for a key from 0 to 255, each with the gap that follows. */
export const UNKNOWN_REMOTES = {
  'pulse distance': (key) => [
    9000,
    -4500,
    ...cells(binary(key * 257, 16), [
      [500, -2250],
      [500, -4500],
    ]),
    500,
    -30_000,
  ],
  'NEC with 48 bits': (key) => [
    9000,
    -4500,
    ...cells(`${binary(0x18e9_41be, 32)}${binary(key, 8)}${binary(255 - key, 8)}`, [
      [560, -560],
      [560, -1690],
    ]),
    560,
    -14_000,
  ],
  'pulse width': (key) => [
    ...cells(`1${binary(key, 8)}0${binary(255 - key, 8)}`, [
      [420, -1260],
      [1260, -420],
    ]),
    420,
    -21_000,
  ],
  'four spaces': (key) => [
    1000,
    -600,
    ...cells(
      `0123${inFours(key, 6)}`,
      [600, 900, 1200, 1500].map((space) => [600, -space]),
    ),
    600,
    -10_500,
  ],
  'pulses and spaces': (key) => [
    3000,
    -1200,
    ...[...binary(0xc00a + key * 16, 16)].map((bit, index) => (bit === '1' ? 1200 : 600) * (index % 2 ? -1 : 1)),
    600,
    -30_000,
  ],
  Manchester: (key) => [...levels(cells(`1001${binary(key, 12)}1`, ['01', '10']).join(''), 320), -88_000],
  'long spaces': (key) => [
    ...cells(`10${binary(key, 8)}0`, [
      [170, -4900],
      [170, -7400],
    ]),
    170,
    -50_000,
  ],
};

/** A press as signed µs (a space is negative), with a pause before it. `skew` lengthens pulses at the cost of spaces. */
export function press(code, { frames = 1, skew = 0, jitter = 0, next = Math.random, pause = 400_000 } = {}) {
  const { first, again, period } = encode(code);
  const signal = [-pause];
  for (let frame = 0; frame < frames; frame++) {
    const burst = frame === 0 ? first : again;
    signal.push(
      ...burst.map((length, index) =>
        Math.round((index % 2 ? -length : length) + skew + (jitter && (next() * 2 - 1) * jitter)),
      ),
    );
    signal.push(-(period - burst.reduce((sum, length) => sum + length)));
  }
  return signal;
}

/** What a sound card makes of a photodiode: a soft edge, a high-pass filter of time constant `sag` µs, hum and noise. */
export function asSound(signal, { rate = 44_100, level = 8000, noise = 400, sag = 1500, seed = 1 } = {}) {
  const next = random(seed);
  const step = 1e6 / rate;
  const samples = new Int16Array(Math.floor(signal.reduce((sum, length) => sum + Math.abs(length), 0) / step));
  let [index, end, light, charge] = [0, 0, 0, 0];
  for (const length of signal) {
    for (end += Math.abs(length); index * step < end && index < samples.length; index++) {
      light += ((length > 0 ? level : 0) - light) * Math.min(1, step / 30);
      charge += ((light - charge) * step) / sag;
      samples[index] = light - charge + noise * (gauss(next) + 2 * Math.sin((index * 2 * Math.PI * 50) / rate));
    }
  }
  return samples;
}

export function wav(samples, rate = 44_100) {
  const header = Buffer.from('RIFF....WAVEfmt \x10\0\0\0\x01\0\x01\0........\x02\0\x10\0data....', 'latin1');
  header.writeUInt32LE(36 + samples.byteLength, 4);
  header.writeUInt32LE(rate, 24);
  header.writeUInt32LE(rate * 2, 28);
  header.writeUInt32LE(samples.byteLength, 40);
  return Buffer.concat([header, Buffer.from(samples.buffer)]);
}

/** The words that a lirc device gives for a signal. */
export const lircWords = (signal) =>
  Buffer.from(Uint32Array.from(signal, (length) => Math.abs(length) | (length > 0 ? 1 << 24 : 0)).buffer);
