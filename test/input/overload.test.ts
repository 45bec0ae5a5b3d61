import assert from 'node:assert/strict';
import { sleep } from '../../src/base/clock.ts';
import { detectStalls } from '../../src/input/stall-detector.ts';
import { createWindowQueue } from '../../src/input/window-queue.ts';
import { fakeClock } from '../support/fake-clock.ts';
import { memoryLog } from '../support/memory-log.ts';

describe('the stall detector', () => {
  it('marks keys as stale just after a freeze, and at no other time', () => {
    const clock = fakeClock();
    let frozenFor = 0;
    const stalls = detectStalls(
      { ...clock, now: () => clock.now() + frozenFor, wall: () => clock.wall() + frozenFor },
      memoryLog(),
      () => false,
    );
    const staleAfter = (ms) => {
      clock.advance(ms);
      return stalls.isStale();
    };
    assert.equal(staleAfter(1799), false);
    frozenFor = 3000;
    assert.deepEqual([0, 1, 99, 1].map(staleAfter), [true, true, true, false]);
  });

  it('logs a jump of the wall clock once', () => {
    const [clock, log] = [fakeClock(), memoryLog()];
    detectStalls(clock, log, () => true);
    clock.jumpWall(-1e11);
    clock.advance(600_000);
    assert.deepEqual(log.lines, ['the wall clock has jumped by -100000000 s. No timer depends on it.']);
  });
});

describe('keys that each wait for the window', () => {
  async function flood(count) {
    const [clock, times, tally] = [fakeClock(), [], { dropped: 0 }];
    const gate = createWindowQueue(
      clock,
      () => sleep(clock, 80),
      () => tally.dropped++,
    );
    for (let key = 0; key < count; key++) if (!gate.pass([1], true, () => times.push(clock.now()))) tally.dropped++;
    await clock.run(60_000);
    return { times, ...tally };
  }
  it('pass whole in a burst of 200', async () => assert.equal((await flood(200)).times.length, 200));
  it('are counted and out of the way within 10 s of a flood', async () => {
    const { times, dropped } = await flood(20_000);
    assert.deepEqual([times.at(-1) < 10_000, times.length + dropped], [true, 20_000]);
  });
});
