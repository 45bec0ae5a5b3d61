import assert from 'node:assert/strict';
import fc from 'fast-check';
import { createDecoder } from '../../src/ir/decoder.ts';
import { formatCode } from '../../src/ir/protocols.ts';
import { fromSound } from '../../src/ir/recording.ts';
import { listenForPulses } from '../../src/ir/sound.ts';
import { asSound, CODES, press, random } from '../support/ir-signals.ts';
import { holds } from '../support/property.ts';

const line = (frame) => formatCode(frame) + (frame.repeat ? ' repeat' : '');

function decode(...signals) {
  const lines = [];
  const decoder = createDecoder((frame) => lines.push(line(frame)));
  for (const length of signals.flat()) decoder[length > 0 ? 'pulse' : 'space'](Math.abs(length));
  return lines;
}

describe('IR decoders', () => {
  for (const [protocol, scancodeOf] of Object.entries(CODES)) {
    it(`read any ${protocol} code back, with up to 200 µs of skew`, () => {
      holds(
        fc.property(fc.nat(2 ** 32 - 1), fc.boolean(), fc.integer({ min: -200, max: 200 }), (bits, toggle, skew) => {
          const code = { protocol, scancode: scancodeOf(bits), toggle };
          const signal = press(code, { frames: 2, skew, jitter: 40, next: random(bits) });
          assert.deepEqual(decode(signal), [formatCode(code), `${formatCode(code)} repeat`]);
        }),
      );
    });
  }

  it("give the kernel's scancode for NEC address 0x04, command 0x08", () => {
    const bits = [...'00100000110111110001000011101111'].flatMap((bit) => [560, bit === '1' ? -1690 : -560]);
    assert.deepEqual(decode([9000, -4500, ...bits, 560]), ['nec 0x408']);
  });

  it('do not take a stretched RC-5 frame of zeros for Sony', () => {
    const [first, second, ...rest] = press({ protocol: 'rc5', scancode: 0x40 }, { skew: 200 }).slice(1);
    assert.deepEqual(decode([first + 40, second - 20, ...rest]), ['rc5 0x40']);
  });

  it('read NEC2, whose whole frame repeats, under the name that the kernel gives it', () => {
    assert.deepEqual(decode(press({ protocol: 'nec2', scancode: 0x70702 }, { frames: 2 })), [
      'necx 0x70702',
      'necx 0x70702 repeat',
    ]);
  });

  it('tell a new press from a hold by the toggle bit', () => {
    const presses = [false, false, true].map((toggle) =>
      press({ protocol: 'rc5', scancode: 0x10, toggle }, { pause: 1000 }),
    );
    assert.deepEqual(decode(...presses), ['rc5 0x10', 'rc5 0x10 repeat', 'rc5 0x10']);
  });

  it('take a fast second tap for a press, and a stray NEC repeat for nothing', () => {
    const tap = press({ protocol: 'nec', scancode: 0x408 }, { pause: 80_000 });
    assert.deepEqual(decode(tap, tap, [-2e6, 9000, -2250, 560, -1e5]), ['nec 0x408', 'nec 0x408']);
  });

  it('read a frame after any noise', () => {
    const noise = fc.array(fc.integer({ min: -12_000, max: 12_000 }), { maxLength: 150, size: 'max' });
    holds(
      fc.property(
        noise,
        (junk) => decode(junk, press({ protocol: 'sony12', scancode: 0x10015 })).at(-1) === 'sony12 0x10015',
      ),
    );
  });
});

describe('IR as sound', () => {
  const rooms = [
    { skew: 100, level: -8000, rate: 44_100, sag: 1500 },
    { skew: -100, level: -3000, rate: 48_000, sag: 700, noise: 200 },
    { skew: 0, level: 12_000, rate: 22_050, sag: 8000, noise: 0 },
  ];
  for (const room of rooms) {
    it(`decodes at least 99% of frames, and none wrongly: ${JSON.stringify(room)}`, () => {
      const next = random(7);
      const codes = Object.entries(CODES).flatMap(([protocol, scancodeOf]) =>
        Array.from({ length: 30 }, () => ({ protocol, scancode: scancodeOf(Math.floor(next() * 2 ** 32)) })),
      );
      const signal = codes.flatMap((code) => press(code, { skew: room.skew, pause: 30_000 }));
      const sent = codes.map(formatCode);
      const heard = fromSound(room.rate, asSound(signal, room)).frames.map(formatCode);
      assert.deepEqual(
        heard.filter((code) => !sent.includes(code)),
        [],
      );
      assert.ok(heard.length >= 0.99 * sent.length, `${heard.length} of ${sent.length}`);
    });
  }

  it('follows a held key, and noise that grows louder', () => {
    const held = press({ protocol: 'sony20', scancode: 0x1fff7f }, { frames: 8 });
    const samples = Int16Array.from([...asSound([-1e5], { noise: 0 }), ...asSound(held)]);
    assert.deepEqual(fromSound(44_100, samples).frames.map(line), [
      'sony20 0x1fff7f',
      ...Array(7).fill('sony20 0x1fff7f repeat'),
    ]);
  });

  const minutes = process.env.FUZZ_RUNS ? 60 : 10;
  it(`finds no key in ${minutes} minutes of noise that swells, fades and clicks`, function () {
    this.timeout(120_000);
    const frames = [];
    const sound = listenForPulses(
      44_100,
      createDecoder((frame) => frames.push(frame)),
    );
    const next = random(3);
    const second = new Int16Array(44_100);
    for (let time = 0; time < minutes * 60; time++) {
      const level = 10 * 1000 ** next();
      for (let index = 0; index < second.length; index++) second[index] = (next() + next() - 1) * level;
      for (let click = 0; click < 30; click++) second[Math.floor(next() * second.length)] = 30_000;
      sound.hear(second);
    }
    assert.deepEqual(frames, []);
  });
});
