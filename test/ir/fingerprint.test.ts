import assert from 'node:assert/strict';
import fc from 'fast-check';
import { createDecoder } from '../../src/ir/decoder.ts';
import { keyFinder, parseKeyTable } from '../../src/ir/keytable.ts';
import { ALL_CODES, decoded, disturbed, random, UNKNOWN_REMOTES } from '../support/ir-signals.ts';
import { holds } from '../support/property.ts';

/** What key 37 of each remote gives. Users' files hold such names: never change one. */
const PINNED = {
  'pulse distance': 'raw 0x11adac53',
  'NEC with 48 bits': 'raw 0x5edab815',
  'pulse width': 'raw 0x25747779',
  'four spaces': 'raw 0x73f8614',
  'pulses and spaces': 'raw 0x97972b54',
  Manchester: 'raw 0xa8691a0c',
  'long spaces': 'raw 0x776f1440',
  pair: 'raw 0xeb9ef768',
};

describe('a frame of no known protocol', () => {
  for (const [name, frameOf] of Object.entries(UNKNOWN_REMOTES)) {
    it(`keeps its fingerprint from release to release: ${name}`, () =>
      assert.deepEqual(decoded(frameOf(37)), [PINNED[name]]));

    it(`has one fingerprint for each key, whatever the skew, and repeats: ${name}`, () => {
      const codes = Array.from({ length: 256 }, (_, key) => decoded(frameOf(key))[0]);
      assert.equal(new Set(codes.filter((code) => /^raw /.test(code))).size, 256);
      const most = name === 'long spaces' ? 40 : 150;
      holds(
        fc.property(fc.nat(255), fc.integer({ min: -most, max: most }), (key, skew) => {
          const held = disturbed(
            [1, 2, 3].flatMap(() => frameOf(key)),
            skew,
            30,
            random(key),
          );
          assert.deepEqual(decoded(held), [codes[key], `${codes[key]} repeat`, `${codes[key]} repeat`]);
        }),
        60,
      );
    });
  }

  it('is one key with a second frame that follows at once', () => {
    const frame = UNKNOWN_REMOTES['pulse width'];
    const [one, two] = [5, 6].map((key) => decoded(frame(1), frame(key), frame(1), frame(key)));
    assert.deepEqual([one, two[1]], [[PINNED.pair, `${PINNED.pair} repeat`], `${two[0]} repeat`]);
    assert.notEqual(two[0], one[0]);
  });

  it('is held by short repeats, and through a damaged frame', () => {
    const [frame, code] = [UNKNOWN_REMOTES['pulse distance'], PINNED['pulse distance']];
    assert.deepEqual(decoded(frame(37), [9000, -2250, 500, -88_000], frame(38), frame(37)), [
      code,
      ...Array(3).fill(`${code} repeat`),
    ]);
  });

  it("is not a lamp's flicker", () => {
    for (const period of [8333, 10_000, 1000, 2500])
      assert.deepEqual(
        decoded(
          disturbed(
            Array(900)
              .fill([300, 300 - period])
              .flat(),
            0,
            40,
            random(period),
          ),
        ),
        [],
      );
  });

  const minutes = Number(process.env.NOISE_MINUTES ?? 1);
  it(`hardly ever comes of ${minutes} minutes of noise, and no key of a table or a protocol does`, function () {
    this.timeout(180_000);
    const next = random(5);
    const raw = Object.values(UNKNOWN_REMOTES).flatMap((frameOf) =>
      Array.from({ length: 40 }, (_, key) => `[[protocols.raw]]\nkeycode="K"\nraw="${frameOf(key).join(' ')}"`),
    );
    const find = keyFinder(parseKeyTable(`[[protocols]]\nprotocol="raw"\n${raw.join('\n')}`, 'f').keys);
    const frames = [];
    const decoder = createDecoder((frame) => frames.push(frame));
    const between = (least, most) => Math.round(least * (most / least) ** next());
    for (let time = 0; time < minutes * 60e6; ) {
      const [longestPulse, longestSpace] = [between(100, 12_000), between(500, 40_000)];
      const lengths = Array.from({ length: between(1, 150) }, () => [
        between(30, longestPulse),
        between(100, longestSpace),
      ]).flat();
      for (const [index, length] of [...lengths, 0, between(5000, 1e6)].entries()) {
        decoder[index % 2 ? 'space' : 'pulse'](length);
        time += length;
      }
    }
    assert.deepEqual(
      frames
        .filter((frame) => frame.protocol in ALL_CODES || find(frame))
        .map(({ protocol, burst }) => `${protocol} ${burst}`),
      [],
    );
    assert.ok(frames.length < 10 + 3 * minutes, `${frames.length} fingerprints`);
  });
});
