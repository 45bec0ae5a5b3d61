import assert from 'node:assert/strict';
import { forwardKeys, receiveKeys } from '../../src/input/network-keys.ts';
import { loneEngine } from '../support/engine.ts';
import { fakeClock } from '../support/fake-clock.ts';
import { loadKeymaps } from '../support/project.ts';

describe('keys across a network', () => {
  function joined() {
    const [clock, times, gestures, wire] = [fakeClock(), [], [], { up: true, delay: 0 }];
    const engine = loneEngine({
      device: 'mqtt',
      clock,
      setup: loadKeymaps({ k: 'keys: { KEY_OK: { tap: Select, hold: ContextMenu } }' }).setup,
      fire({ gesture }) {
        times.push(clock.now());
        gestures.push(gesture);
      },
    });
    const far = receiveKeys(clock, 'mqtt', engine.input);
    const send = forwardKeys(
      clock,
      'attic',
      (request) => wire.up && (wire.delay ? clock.after(wire.delay, () => far.hear(request)) : far.hear(request)),
    );
    return {
      clock,
      times,
      gestures,
      wire,
      send: (event) => send({ key: 'KEY_UP', remote: 'pad', at: clock.now(), ...event }),
    };
  }

  it('repeat while held, and stop at the release', () => {
    const { clock, times, send } = joined();
    send({ phase: 'down', trust: Infinity });
    clock.advance(650);
    send({ phase: 'up', cause: 'release' });
    clock.advance(5000);
    assert.deepEqual([times, clock.pending], [[0, 400, 500, 600], 0]);
  });

  for (const [held, downDelay, upDelay, gesture] of [
    [100, 0, 900, 'tap'],
    [550, 150, 0, 'hold'],
  ]) {
    it(`are a ${gesture} when held for ${held} ms, whatever the network delays`, () => {
      const { clock, gestures, wire, send } = joined();
      wire.delay = downDelay;
      send({ key: 'KEY_OK', phase: 'down', trust: Infinity });
      clock.advance(held);
      wire.delay = upDelay;
      send({ key: 'KEY_OK', phase: 'up', cause: 'release' });
      clock.advance(5000);
      assert.deepEqual(gestures, [gesture]);
    });
  }

  it('repeat at the pace of their stick', () => {
    const { clock, times, send } = joined();
    send({ phase: 'down', trust: Infinity, strength: 0.25 });
    clock.advance(900);
    send({ phase: 'repeat', strength: 1 });
    clock.advance(450);
    assert.deepEqual(times, [0, 400, 800, 1200, 1300]);
  });

  it('stop within 400 ms of the connection dropping', () => {
    const { clock, times, send, wire } = joined();
    send({ phase: 'down', trust: Infinity });
    clock.advance(1000);
    wire.up = false;
    clock.advance(60_000);
    assert.equal(times.at(-1), 1400);
  });
});
