import assert from 'node:assert/strict';
import { createTwinFilter } from '../../src/bridge/twins.ts';
import { fakeClock } from '../support/fake-clock.ts';

describe('one press heard by two devices', () => {
  function secondPasses(after, trust) {
    const clock = fakeClock();
    const passes = createTwinFilter(clock);
    assert.ok(passes('a', { phase: 'down', key: 'KEY_OK', trust }));
    clock.advance(after);
    return ['down', 'repeat', 'up'].map((phase) => passes('b', { phase, key: 'KEY_OK', trust }));
  }
  it('is one press', () => assert.deepEqual(secondPasses(99, 0), [false, false, false]));
  it('is two presses 100 ms apart', () => assert.deepEqual(secondPasses(100, 0), [true, true, true]));
  it('is two presses on two gamepads', () => assert.deepEqual(secondPasses(0, Infinity), [true, true, true]));
});
