import assert from 'node:assert/strict';
import fc from 'fast-check';
import { loadKeymaps } from '../../support/project.ts';
import { holds } from '../../support/property.ts';
import { play } from './story.ts';

const { setup } = loadKeymaps({
  'k.yaml': `
keys:
  A: { tap: Select, hold: VolumeUp, release: Stop }
  B: { tap: Up, double: Info, hold: Mute, release: Stop }
  C: Down
  C D: Play
  C C D: Pause
  L: { layer: enter one, replay: true }
layers:
  one: { timeout: 700ms, on_enter: Play, keys: { L: Left, C: { layer: switch two }, D: { layer: leave, replay: true } } }
  two: { timeout: 300ms, on_leave: Play, keys: { C: { double: Info } } }`,
});
const KEYS = ['A', 'B', 'C', 'D', 'L'];
const word = fc.constantFrom('down', 'ir', 'cec', 'frame', 'up', 'silence', 'lost');
const event = fc.tuple(word, fc.constantFrom(...KEYS)).map((words) => words.join(' '));
const pause = fc.oneof(fc.constantFrom(299, 300, 400, 499, 500, 1000), fc.nat(700)).map((ms) => `${ms}ms`);
const story = fc.array(fc.oneof(event, event, pause), { maxLength: 60, size: 'max' });

describe('gestures, for any order of events', () => {
  it('leave no key down and no timer running, and never fire both tap and hold', () => {
    const property = fc.property(story, (events) => {
      const presses = new Map();
      const input = [...events, ...KEYS.map((key) => `up ${key}`), '1m', 'tap A'];
      // play() fails if a timer is left. Each press has a source object of its own.
      const seen = play(setup, input, ({ source, gesture }) =>
        presses.set(source, [...(presses.get(source) ?? []), gesture]),
      );
      for (const [{ key }, gestures] of presses) {
        if (key !== 'A' && key !== 'B') continue;
        assert.ok(gestures.filter((gesture) => /tap|hold|double/.test(gesture)).length <= 1, `${key}: ${gestures}`);
        assert.equal(gestures.filter((gesture) => gesture === 'release').length, 1);
      }
      assert.deepEqual(
        seen.slice(-2).map((line) => line.split(' ')[1]),
        ['Select', 'Stop'],
      );
    });
    holds(property, 1000);
  });
});
