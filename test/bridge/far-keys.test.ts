import assert from 'node:assert/strict';
import { forwardKeys, receiveKeys } from '../../src/bridge/far-keys.ts';
import { createEngine } from '../../src/gestures/engine.ts';
import { fakeClock } from '../support/fake-clock.ts';
import { load } from '../support/project.ts';

describe('keys across a network', () => {
  function joined() {
    const [clock, times, wire] = [fakeClock(), [], { up: true }];
    const engine = createEngine({ device: 'mqtt', clock, setup: load('').setup, fire: () => times.push(clock.now()) });
    const far = receiveKeys(clock, 'mqtt', engine.input);
    const send = forwardKeys(clock, (request) => wire.up && far.hear(request));
    return { clock, times, wire, send: (event) => send({ key: 'KEY_UP', remote: 'pad', ...event }) };
  }

  it('repeat while held, and stop at the release', () => {
    const { clock, times, send } = joined();
    send({ phase: 'down', trust: Infinity });
    clock.advance(650);
    send({ phase: 'up', cause: 'release' });
    clock.advance(5000);
    assert.deepEqual([times, clock.pending], [[0, 400, 500, 600], 0]);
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
