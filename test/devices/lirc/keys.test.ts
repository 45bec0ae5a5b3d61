import assert from 'node:assert/strict';
import fc from 'fast-check';
import { readKeys } from '../../../src/devices/lirc/keys.ts';
import { parseBroadcast } from '../../../src/devices/lirc/line.ts';
import { readStream } from '../../../src/devices/lirc/stream.ts';
import { loneEngine } from '../../support/engine.ts';
import { fakeClock } from '../../support/fake-clock.ts';
import { load } from '../../support/project.ts';
import { holds } from '../../support/property.ts';

const lircd = (count, key, remote = 'sofa') =>
  `0000000020df22dd ${count.toString(16).padStart(2, '0')} ${key} ${remote}`;
const relay = (count, key) => `67 ${count} ${key} /dev/input/event3`;
const hold = (key, from, to) => Array.from({ length: to - from + 1 }, (_, i) => [lircd(from + i, key), 108]).flat();
const { setup } = load('');

/** Plays lines and pauses (in ms) through the default map. Gives the key events, and the actions with their times. */
function play(script, options = {}) {
  const clock = fakeClock();
  const events = [];
  const actions = [];
  const fire = ({ source }) => actions.push(`${clock.now()} ${source.key}`);
  const engine = loneEngine({ device: 'ir', clock, setup, fire, unmapped: (source) => fire({ source }) });
  const keys = readKeys(clock, { release_timeout: 350, ...options }, (event) => {
    events.push(event);
    engine.input(event);
  });
  const feed = readStream(keys.hear, () => {});
  for (const item of [...script, 60_000]) typeof item === 'number' ? clock.advance(item) : feed(item);
  assert.equal(clock.pending, 0);
  return { events, actions };
}
const acts = (script, options) => play(script, options).actions;

describe('lircd: faults that users report', () => {
  it('counts 00 to 03, then silence, are one press', () => {
    assert.deepEqual(acts(hold('KEY_UP', 0, 3)), ['0 KEY_UP']);
  });
  it('00 twice within a few ms is one press', () => {
    assert.deepEqual(acts([lircd(0, 'KEY_OK'), 4, lircd(0, 'KEY_OK')]), ['0 KEY_OK']);
  });
  it('a press that two receivers hear is one press', () => {
    const both = (count) => [lircd(count, 'KEY_OK'), 3, lircd(count, 'KEY_OK', 'other'), 105];
    assert.deepEqual(acts([0, 1, 2].flatMap(both)), ['0 KEY_OK']);
  });
  it('a press with no release does not run away', () => {
    const { events, actions } = play([lircd(0, 'KEY_UP')]);
    assert.deepEqual([events.map(({ phase }) => phase), actions], [['down', 'up'], ['0 KEY_UP']]);
  });
  it('KEY_LEFT then KEY_LEFT_UP is one press', () => {
    assert.deepEqual(acts([lircd(0, 'KEY_LEFT'), 203, lircd(0, 'KEY_LEFT_UP')]), ['0 KEY_LEFT']);
  });
  it('a first line of 05 KEY_POWER is not a press', () => {
    assert.deepEqual(acts(hold('KEY_POWER', 5, 12)), []);
  });
});

describe('lircd: presses', () => {
  it('a held arrow repeats on its frames, and on none after the last', () => {
    assert.deepEqual(acts(hold('KEY_UP', 0, 6)), ['0 KEY_UP', '432 KEY_UP', '540 KEY_UP', '648 KEY_UP']);
  });
  for (const key of ['KEY_POWER', 'KEY_OK', 'KEY_BACK']) {
    it(`a held ${key} acts once`, () => assert.deepEqual(acts(hold(key, 0, 300)), [`0 ${key}`]));
  }
  it('a held arrow repeats on a clock that moves between any two readings, as a real one does', () => {
    let readings = 0;
    const clock = fakeClock();
    const moving = { ...clock, now: () => clock.now() + ++readings / 1000 };
    const gestures = [];
    const engine = loneEngine({ device: 'ir', clock: moving, setup, fire: ({ gesture }) => gestures.push(gesture) });
    const keys = readKeys(moving, { release_timeout: 350 }, engine.input);
    for (const item of hold('KEY_UP', 0, 5))
      typeof item === 'number' ? clock.advance(item) : keys.hear(parseBroadcast(item));
    assert.deepEqual(gestures, ['tap', 'repeat', 'repeat']);
  });
  it('a fast protocol is paced down to the repeat interval', () => {
    const sony = Array.from({ length: 54 }, (_, count) => [lircd(count, 'KEY_UP'), 45]).flat();
    assert.equal(acts(sony).length, 1 + 20);
  });
  it('a fast double tap is two presses', () => {
    assert.deepEqual(acts([lircd(0, 'KEY_OK'), 130, lircd(0, 'KEY_OK')]), ['0 KEY_OK', '130 KEY_OK']);
  });
  it('two lost frames do not end a hold', () => {
    assert.deepEqual(acts([...hold('KEY_UP', 0, 2), 216, lircd(3, 'KEY_UP')]), ['0 KEY_UP', '540 KEY_UP']);
  });
  it('a whole-frame remote that restarts at 00 after a lost frame is still held', () => {
    assert.deepEqual(acts([...hold('KEY_POWER', 0, 5), 108, ...hold('KEY_POWER', 0, 5)]), ['0 KEY_POWER']);
  });
  it('a key whose real name ends in _UP is a key', () => {
    assert.deepEqual(acts([lircd(0, 'BTN_DPAD_UP'), 500, lircd(0, 'KEY_LEFT_UP')]), [
      '0 BTN_DPAD_UP',
      '500 KEY_LEFT_UP',
    ]);
  });
  it('an _EVUP line, or the suffix in the settings, is never a key', () => {
    assert.deepEqual(acts([lircd(0, 'KEY_OK_EVUP'), lircd(0, 'KEY_UP'), 203, lircd(0, 'KEY_UP_EVUP')]), ['0 KEY_UP']);
    assert.deepEqual(acts([lircd(0, 'KEY_OK'), 203, lircd(0, 'KEY_OK-off')], { release_suffix: '-off' }), ['0 KEY_OK']);
  });
  it('keys around a SIGHUP packet, and names in quotes, arrive', () => {
    assert.deepEqual(acts([lircd(0, '"KEY_OK"'), 'BEGIN', 'SIGHUP', 'END', lircd(0, 'KEY_UP')]), [
      '0 KEY_OK',
      '0 KEY_UP',
    ]);
  });
  it("eventlircd's first repeat may come 900 ms late", () => {
    assert.deepEqual(acts([relay(0, 'KEY_UP'), 900, relay(1, 'KEY_UP')]), ['0 KEY_UP', '900 KEY_UP']);
  });
  for (const [delay, period] of [
    [250, 33],
    [500, 125],
  ]) {
    it(`inputlircd's hold, all at count 0 from ${delay} ms on, is one press`, () => {
      const held = (key) => [
        relay(0, key),
        delay,
        ...Array(20)
          .fill([relay(0, key), period])
          .flat(),
      ];
      assert.deepEqual(acts(held('KEY_POWER')), ['0 KEY_POWER']);
      assert.ok(acts(held('KEY_UP')).length > 4);
    });
  }
  it("inputlircd's separate taps all count", () => {
    assert.equal(acts([200, 300, 300, 450, 800].flatMap((pause) => [relay(0, 'KEY_OK'), pause])).length, 5);
  });
});

describe('lircd: parsing', () => {
  it('reads back any broadcast', () => {
    const name = fc.stringMatching(/^[\w+/-]{1,30}$/);
    holds(
      fc.property(fc.nat(), name, name, (count, key, remote) => {
        assert.deepEqual(parseBroadcast(lircd(count, key, remote)), { count, key, remote, padded: true });
      }),
    );
  });

  it('takes a data line that looks like a broadcast as data', () => {
    const seen = [];
    const feed = readStream(
      ({ key }) => seen.push(key),
      (reply) => seen.push(reply),
    );
    ['BEGIN', 'LIST', 'SUCCESS', 'DATA', '1', lircd(0, 'KEY_A'), 'END', lircd(0, 'KEY_B')].forEach(feed);
    assert.deepEqual(seen, [{ command: 'LIST', ok: true, data: [lircd(0, 'KEY_A')] }, 'KEY_B']);
  });

  it('gives every down one up, whatever lines come', () => {
    const key = fc.constantFrom('KEY_UP', 'KEY_UP_UP', 'KEY_OK', 'KEY_OK_EVUP');
    const line = fc.tuple(fc.constantFrom(lircd, relay), fc.nat(5), key).map(([form, ...rest]) => form(...rest));
    const noise = fc.oneof(fc.string(), fc.constantFrom('BEGIN', 'END', 'DATA', '2', 'SIGHUP'));
    holds(
      fc.property(fc.array(fc.oneof(line, line, fc.nat(700), noise), { maxLength: 30 }), (script) => {
        assert.match(
          play(script)
            .events.map(({ phase }) => phase[0])
            .join(''),
          /^(dr*u)*$/,
        );
      }),
    );
  });
});
