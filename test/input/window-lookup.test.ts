import assert from 'node:assert/strict';
import { askWindow } from '../../src/input/window-lookup.ts';
import { windowId } from '../../src/kodi/names/windows.ts';
import { fakeClock } from '../support/fake-clock.ts';
import { fakeKodi } from '../support/fake-kodi.ts';
import { fakeLircd } from '../support/fake-lircd.ts';
import { eventually, runBridge, stopAfterEach } from '../support/running.ts';

describe("asking for Kodi's window", () => {
  const use = stopAfterEach();

  it('happens after the keys before, and keeps the order', async () => {
    const current = () => ({ currentwindow: { id: kodi.keys.includes('ActivateWindow(Settings)') ? 10004 : 10000 } });
    const kodi = await use(fakeKodi({ answers: { 'GUI.GetProperties': current } }));
    const lircd = await use(fakeLircd());
    const keymap =
      'keys: { KEY_S: ActivateWindow(Settings) }\nwindows: { Home: { KEY_A: Info }, Settings: { KEY_A: Stop } }';
    const config = `kodi: { den: ${kodi.config()} }\ndevices: { ir: { type: lirc, socket: ${lircd.path} } }\nkeymaps: k.yaml`;
    await (await use(runBridge(config, { 'k.yaml': keymap }))).allUp();
    lircd.press('KEY_A', 'KEY_UP', 'KEY_S', 'KEY_A', 'KEY_DOWN');
    await eventually(() => assert.deepEqual(kodi.keys, ['Info', 'up', 'ActivateWindow(Settings)', 'Stop', 'down']));
  });

  const kodiIn = (window, answers = {}) => ({
    session: {},
    settled() {},
    currentWindow: async () => windowId(window),
    call: async (method) => ({ 'Player.GetActivePlayers': [{ playerid: 1 }], ...answers })[method],
  });

  for (const [what, window, wait, windowKey, expected] of [
    ['an open keyboard stays open', 'virtualkeyboard', 1000, undefined, 10103],
    ['a keyboard of long ago counts for nothing', 'virtualkeyboard', 6000, undefined, undefined],
    ['a keyboard counts for nothing after Enter', 'virtualkeyboard', 1000, { name: 'return', sentAt: 1 }, undefined],
    ['another window counts for nothing', 'home', 1000, undefined, undefined],
  ])
    it(`with no answer, ${what}`, async () => {
      const [clock, kodi] = [fakeClock(), kodiIn(window)];
      await askWindow(clock, kodi, [10103]);
      await clock.run(wait);
      const answer = askWindow(
        clock,
        Object.assign(kodi, { windowKey, currentWindow: () => new Promise(() => {}) }),
        [10103],
      );
      await clock.run(200);
      assert.equal(await answer, expected);
    });

  it('waits for the old window to fade out, after a key that may have changed it', async () => {
    for (const [changesAt, expected] of [
      [340, [360, 10004]],
      [9000, [520, 10000]],
    ]) {
      const clock = fakeClock();
      const currentWindow = async () => (clock.now() < changesAt ? 10000 : 10004);
      const answer = askWindow(
        clock,
        { ...kodiIn('home'), currentWindow, windowKey: { name: 'select', sentAt: 0 } },
        [10000],
      ).then((id) => [clock.now(), id]);
      await clock.run(1000);
      assert.deepEqual(await answer, expected);
    }
  });

  it('does not wait again for a key that has just changed nothing, so that quick presses build up no lag', async () => {
    const [clock, kodi, waits] = [fakeClock(), kodiIn('home'), []];
    for (const name of ['select', 'select', 'select', 'back']) {
      kodi.windowKey = { name, sentAt: clock.now() };
      void askWindow(clock, kodi, [10000]).then(() => waits.push(clock.now() - kodi.windowKey.sentAt));
      await clock.run(600);
    }
    assert.deepEqual(waits, [520, 0, 0, 520]);
  });

  it('gives up after 100 ms', async () => {
    const [clock, answers] = [fakeClock(), []];
    const frozen = { ...kodiIn('home'), currentWindow: () => new Promise(() => {}) };
    askWindow(clock, frozen, [10000]).then((id) => answers.push([clock.now(), id]));
    await clock.run(1000);
    assert.deepEqual(answers, [[100, undefined]]);
  });

  const channel = { 'Player.GetItem': { item: { type: 'channel' } } };
  const playing = (file, canseek) => ({ 'Player.GetItem': { item: { file } }, 'Player.GetProperties': { canseek } });
  for (const [expected, over, answers, digitSentAt] of [
    ['fullscreenlivetv', 'fullscreenvideo', channel],
    ['fullscreenlivetvinput', 'fullscreenvideo', channel, -1999],
    ['fullscreenradio', 'visualisation', channel, -2000],
    ['videomenu', 'fullscreenvideo', playing('/films/a.ISO', false)],
    ['fullscreenvideo', 'fullscreenvideo', playing('/films/a.iso', true)],
    ['fullscreenvideo', 'fullscreenvideo', playing('http://a/live.m3u8', false), -2500],
    ['videotimeseek', 'fullscreenvideo', playing('a.mkv', true), -2499],
  ]) {
    it(`is ${expected} for ${JSON.stringify([answers, digitSentAt])}`, async () => {
      const wanted = [windowId(expected)];
      assert.equal(await askWindow(fakeClock(), { ...kodiIn(over, answers), digitSentAt }, wanted), wanted[0]);
    });
  }

  it('asks what is playing only when an entry depends on it', async () =>
    assert.equal(
      await askWindow(fakeClock(), kodiIn('fullscreenvideo', channel), [10000]),
      windowId('fullscreenvideo'),
    ));
});
