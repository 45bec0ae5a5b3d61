import assert from 'node:assert/strict';
import { keepGrabbed } from '../../../src/devices/evdev/grab.ts';
import { fakeClock } from '../../support/fake-clock.ts';

function device(start = {}) {
  const own = { clock: fakeClock(), said: [], isDown: false, isTaken: false, yieldsToLircd: false, ...start };
  const grab = keepGrabbed({
    ...own,
    followDemand(listener) {
      own.want = listener;
      listener(true);
      return () => {};
    },
    setGrab(on) {
      if (own.isTaken) throw new Error('busy');
      own.isGrabbed = on;
    },
    hasKeyDown: () => own.isDown,
    onState: (state) => own.said.push(`${own.clock.now()} ${state}`),
  });
  return Object.assign(own, grab);
}

describe('grabbing a device', () => {
  it('waits for a key that is down, which would stick in Kodi, but not for ever', () => {
    const [soon, never] = [device({ isDown: true }), device({ isDown: true })];
    soon.clock.advance(490);
    assert.equal(soon.isOurs(), false);
    soon.isDown = false;
    for (const one of [soon, never]) one.clock.advance(9000);
    assert.deepEqual([soon.said, never.said], [['500 held'], ['3000 held']]);
  });

  it('lets go while the keys are of no use, and still hears them', () => {
    const one = device();
    one.want(false);
    assert.deepEqual([one.isGrabbed, one.isOurs()], [false, true]);
    one.want(true);
    assert.deepEqual(one.said, ['0 held', '0 shared', '0 held']);
  });

  it('tries again when another program has it', () => {
    const one = device({ isTaken: true });
    one.isTaken = false;
    one.clock.advance(2000);
    assert.deepEqual(one.said, ['0 busy', '1800 held']);
  });

  it('lets lircd go first, and takes over only when a key shows that lircd has gone', () => {
    const one = device({ isTaken: true, yieldsToLircd: true });
    one.clock.advance(5000);
    one.isTaken = false;
    one.clock.advance(5000);
    assert.equal(one.isOurs(), false);
    one.clock.advance(5000);
    assert.deepEqual(one.said, ['2000 busy', '10000 waiting', '10020 held']);
  });
});
