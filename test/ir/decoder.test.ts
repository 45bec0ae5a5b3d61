import assert from 'node:assert/strict';
import fc from 'fast-check';
import { createDecoder } from '../../src/ir/decoder.ts';
import { formatCode, PROTOCOLS } from '../../src/ir/protocols.ts';
import { fromSound } from '../../src/ir/recording.ts';
import { listenForPulses } from '../../src/ir/sound.ts';
import { ALL_CODES, asSound, CODES, decoded, press, random, UNKNOWN_REMOTES } from '../support/ir-signals.ts';
import { holds } from '../support/property.ts';

const line = (frame) => formatCode(frame) + (frame.repeat ? ' repeat' : '');

const necBits = (bytes) =>
  bytes.flatMap(([value, count]) =>
    Array.from({ length: count }, (_, bit) => [560, (value >> bit) & 1 ? -1690 : -560]).flat(),
  );

/** Skewed, a frame whose bits are all alike can fit this later protocol too. The first that fits wins. */
const LOOKS_LIKE = { sony12: 'rc5', rc5: 'imon' };

describe('IR decoders', () => {
  for (const [protocol, scancodeOf] of Object.entries(ALL_CODES)) {
    // Their spaces are finely stepped, and their pulses shorter than that skew.
    const [most, jitter] = /xmp|rc_mm/.test(protocol) ? [100, 25] : protocol === 'denon' ? [150, 40] : [200, 40];
    it(`read any ${protocol} code back, and as nothing else, with up to ${most} µs of skew`, () => {
      holds(
        fc.property(fc.nat(2 ** 32 - 1), fc.boolean(), fc.integer({ min: -most, max: most }), (bits, toggle, skew) => {
          const code = { protocol, scancode: scancodeOf(bits), toggle };
          const signal = press(code, { frames: 2, skew, jitter, next: random(bits) });
          assert.deepEqual(decoded(signal), [formatCode(code), `${formatCode(code)} repeat`]);
          const frame = press(code, { skew, jitter, next: random(bits) })
            .slice(1, -1)
            .map(Math.abs);
          const others = PROTOCOLS.flatMap(({ decode }) => decode(frame)?.protocol ?? []);
          assert.deepEqual(
            others.filter((name) => ![protocol, 'xbox_dvd', LOOKS_LIKE[protocol]].includes(name)),
            [],
          );
        }),
        100,
      );
    });
  }

  it('read a frame that fits two protocols as the one that was sent', () => {
    for (const code of [
      { protocol: 'sony12', scancode: 0x1f007f },
      { protocol: 'rc5', scancode: 0x40, toggle: false },
      { protocol: 'rc5', scancode: 0x1f7f, toggle: true },
    ])
      for (let skew = -200; skew <= 200; skew++)
        assert.deepEqual(decoded(press(code, { skew, jitter: 40, next: random(skew + 201) })), [formatCode(code)]);
  });

  it('find no key in either end of a frame', () => {
    const protocols = ['nec', 'nec2', 'sharp', 'kaseikyo', 'samsung36', 'rca', 'xmp', 'sony12', 'rc5'];
    holds(
      fc.property(
        fc.constantFrom(...protocols),
        fc.nat(2 ** 32 - 1),
        fc.nat(),
        fc.boolean(),
        (protocol, bits, at, isStart) => {
          const frame = press({ protocol, scancode: (ALL_CODES[protocol] ?? CODES.necx)(bits) }).slice(1, -1);
          const cut = 2 * (1 + (at % ((frame.length - 3) / 2)));
          const end = isStart ? frame.slice(0, cut - 1) : frame.slice(cut + 2);
          // A known limit: the last 13 or 14 bits, if all are ones, are as well an RC-5 frame with short pulses.
          fc.pre(!(protocol === 'kaseikyo' && [27, 29].includes(end.length) && new Set(end).size === 2));
          assert.deepEqual(decoded([-2e5], end, [-2e5]), []);
        },
      ),
      600,
    );
  });

  it('wait for the end of a frame that starts like NEC', () => {
    const sanyo = (command) => [
      9000,
      -4500,
      ...necBits([
        [8, 13],
        [~8, 13],
        [command, 8],
        [~command, 8],
      ]),
      560,
      -2e5,
    ];
    assert.deepEqual(decoded(...[0x01, 0x41, 0x81].map(sanyo)), ['sanyo 0x801', 'sanyo 0x841', 'sanyo 0x881']);
  });

  it('do not take a Sony frame with short pulses for RC-5', () => {
    const sony = (command) => [
      1840,
      ...Array.from({ length: 12 }, (_, bit) => [-790, ((128 + command) >> bit) & 1 ? 895 : 425]).flat(),
      -2e5,
    ];
    assert.deepEqual(decoded(sony(21), sony(19)), ['sony12 0x10015', 'sony12 0x10013']);
  });

  it("take the toggle bit out of any maker's MCE code", () => {
    const presses = [0x8011040c, 0x8011840c].map((scancode) =>
      press({ protocol: 'rc6_6a_32', scancode }, { pause: 1000 }),
    );
    assert.deepEqual(decoded(...presses), ['rc6_6a_32 0x8011040c', 'rc6_6a_32 0x8011040c']);
  });

  it("follow a hold by Samsung's short repeat, and by Roku's marked one", () => {
    const held = press({ protocol: 'nec2', scancode: 0x2c2c17 });
    assert.deepEqual(decoded(held, [4500, -4500, 560, -1690, 560, -96_000]), ['necx 0x2c2c17', 'necx 0x2c2c17 repeat']);
    const roku = [0xeac719, 0xeac799].map((scancode) => press({ protocol: 'necx', scancode }, { pause: 1 }));
    assert.deepEqual(decoded(...roku), ['necx 0xeac719', 'necx 0xeac719 repeat']);
  });

  it('make one key of two NEC frames, for Pioneer and Epson', () => {
    const frames = (gap, ...scancodes) =>
      scancodes.flatMap((scancode) => [...press({ protocol: 'nec', scancode }).slice(1, -1), -gap]);
    const pair = 'pioneer 0xa399afbc';
    assert.deepEqual(decoded(frames(25_000, 0xa399, 0xafbc, 0xa399, 0xafbc, 0xa399)), [
      pair,
      `${pair} repeat`,
      `${pair} repeat`,
    ]);
    assert.deepEqual(decoded(frames(25_000, 0xa51c, 0xa51c)), ['nec 0xa51c', 'nec 0xa51c repeat']);
    assert.deepEqual(decoded(frames(42_000, 0x8103f0, 0x835590, 0x8103f0, 0x835590)), [
      'necx 0x835590',
      'necx 0x835590 repeat',
    ]);
  });

  it('follow a long hold of a key that is sent in two halves', () => {
    for (const code of [
      { protocol: 'sharp', scancode: 0x116 },
      { protocol: 'xmp', scancode: 0x47170a00 },
    ])
      assert.deepEqual(decoded(press(code, { frames: 5 })), [
        formatCode(code),
        ...Array(4).fill(`${formatCode(code)} repeat`),
      ]);
  });

  it('need 5.5 ms of silence after a known frame, whether or not the receiver reports it', () => {
    const frames = [];
    const decoder = createDecoder((frame) => frames.push(line(frame)));
    for (const length of press({ protocol: 'nec', scancode: 0x408 }).slice(0, -1))
      decoder[length > 0 ? 'pulse' : 'space'](Math.abs(length));
    assert.deepEqual([decoder.quiet(0), frames.length], [5500, 0]);
    assert.deepEqual([decoder.quiet(5500), frames], [undefined, ['nec 0x408']]);
  });

  it("give the kernel's scancode for NEC address 0x04, command 0x08", () => {
    const bits = [...'00100000110111110001000011101111'].flatMap((bit) => [560, bit === '1' ? -1690 : -560]);
    assert.deepEqual(decoded([9000, -4500, ...bits, 560]), ['nec 0x408']);
  });

  it('do not take a stretched RC-5 frame of zeros for Sony', () => {
    const [first, second, ...rest] = press({ protocol: 'rc5', scancode: 0x40 }, { skew: 200 }).slice(1);
    assert.deepEqual(decoded([first + 40, second - 20, ...rest]), ['rc5 0x40']);
  });

  it('read NEC2, whose whole frame repeats, under the name that the kernel gives it', () => {
    assert.deepEqual(decoded(press({ protocol: 'nec2', scancode: 0x70702 }, { frames: 2 })), [
      'necx 0x70702',
      'necx 0x70702 repeat',
    ]);
  });

  it('tell a new press from a hold by the toggle bit', () => {
    const presses = [false, false, true].map((toggle) =>
      press({ protocol: 'rc5', scancode: 0x10, toggle }, { pause: 1000 }),
    );
    assert.deepEqual(decoded(...presses), ['rc5 0x10', 'rc5 0x10 repeat', 'rc5 0x10']);
  });

  it('take a fast second tap for a press, and a stray NEC repeat for nothing', () => {
    const tap = press({ protocol: 'nec', scancode: 0x408 }, { pause: 80_000 });
    assert.deepEqual(decoded(tap, tap, [-2e6, 9000, -2250, 560, -1e5]), ['nec 0x408', 'nec 0x408']);
  });

  it('read a frame after any noise', () => {
    const noise = fc.array(fc.integer({ min: -12_000, max: 12_000 }), { maxLength: 150, size: 'max' });
    holds(
      fc.property(
        noise,
        (junk) => decoded(junk, press({ protocol: 'sony12', scancode: 0x10015 })).at(-1) === 'sony12 0x10015',
      ),
    );
  });
});

describe('IR as sound', () => {
  const isLong = process.env.NOISE_MINUTES !== undefined;
  const rooms = [
    { skew: 100, level: -8000, rate: 44_100, sag: 1500 },
    { skew: -100, level: -3000, rate: 48_000, sag: 700, noise: 200 },
    { skew: 0, level: 12_000, rate: 22_050, sag: 8000, noise: 0 },
  ];
  for (const room of rooms) {
    it(`decodes at least 99% of frames, and none wrongly: ${JSON.stringify(room)}`, () => {
      const next = random(7);
      const codes = Object.entries(CODES).flatMap(([protocol, scancodeOf]) =>
        Array.from({ length: isLong ? 30 : 10 }, () => ({
          protocol,
          scancode: scancodeOf(Math.floor(next() * 2 ** 32)),
        })),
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

  it('ends a key of two parts, and a key of no known protocol, while the sound goes on', () => {
    const frames = [];
    const sound = listenForPulses(
      44_100,
      createDecoder((frame) => frames.push(line(frame))),
    );
    const unknown = UNKNOWN_REMOTES['pulse width'](7);
    for (const signal of [press({ protocol: 'nec', scancode: 0xa51c }), [-3e5, ...unknown]])
      sound.hear(asSound([...signal, -60_000]));
    assert.deepEqual(frames, ['nec 0xa51c', ...decoded(unknown)]);
  });

  it('follows a held key, and noise that grows louder', () => {
    const held = press({ protocol: 'sony20', scancode: 0x1fff7f }, { frames: 8 });
    const samples = Int16Array.from([...asSound([-1e5], { noise: 0 }), ...asSound(held)]);
    assert.deepEqual(fromSound(44_100, samples).frames.map(line), [
      'sony20 0x1fff7f',
      ...Array(7).fill('sony20 0x1fff7f repeat'),
    ]);
  });

  const minutes = process.env.FUZZ_RUNS ? 60 : isLong ? 2 : 0.5;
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
    assert.deepEqual(frames.map(line), []);
  });
});
