import { encode } from '../../src/ir/protocols.ts';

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
  nec: (bits) => bits & 0xffff,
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
