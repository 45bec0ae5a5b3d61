import assert from 'node:assert/strict';
import { followSleep, isPowerCommand } from '../../src/kodi/sleep.ts';
import { fakeClock } from '../support/fake-clock.ts';

describe("Kodi's sleep", () => {
  /** Gives, after each number of ms in the script, whether power keys are held back. */
  function heldBack(...script) {
    const clock = fakeClock();
    const sleep = followSleep(clock);
    return script.flatMap((item) => {
      if (typeof item === 'number') clock.advance(item);
      else if (item.startsWith('On')) sleep.onNotification(`System.${item}`);
      else sleep.onSession(item === 'back' ? {} : undefined);
      return typeof item === 'number' ? sleep.isAsleepOrWaking() : [];
    });
  }

  it('ends 2 s after it wakes', () =>
    assert.deepEqual(heldBack(0, 'OnSleep', 5000, 'OnWake', 1999, 1), [false, true, true, false]));
  it('ends by itself when Kodi stays connected', () =>
    assert.deepEqual(heldBack('OnSleep', 29_999, 1, 'lost', 0), [true, false, false]));
  it('lasts while its machine is away, and ends when that is back', () =>
    assert.deepEqual(heldBack('OnSleep', 10_000, 'lost', 3_600_000, 'back', 1999, 1), [true, true, true, false]));
  it('is not begun by a lost connection', () => assert.deepEqual(heldBack('lost', 1, 'back', 1), [false, false]));
  it('holds back only what would send it to sleep', () => {
    const commands = [
      'power',
      'XBMC.ShutDown()',
      'System.Suspend',
      'ActivateWindow(ShutdownMenu)',
      'select',
      'InhibitIdleShutdown(true)',
    ];
    assert.deepEqual(commands.map(isPowerCommand), [true, true, true, true, false, false]);
  });
});
