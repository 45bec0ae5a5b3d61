import assert from 'node:assert/strict';
import { askWindow } from '../../src/bridge/window.ts';
import { VIRTUAL_WINDOWS, windowId } from '../../src/steps/vocabulary/windows.ts';
import { fakeClock } from '../support/fake-clock.ts';
import { fakeKodi } from '../support/fake-kodi.ts';
import { fakeLircd } from '../support/fake-lircd.ts';
import { eventually, runBridge, stopAfterEach } from '../support/running.ts';

describe("asking for Kodi's window", () => {
  const use = stopAfterEach();

  it('happens only for keys with a window entry, after the keys before, and keeps the order', async () => {
    const current = () => ({ currentwindow: { id: kodi.keys.includes('ActivateWindow(Settings)') ? 10004 : 10000 } });
    const kodi = await use(fakeKodi({ answers: { 'GUI.GetProperties': current } }));
    const lircd = await use(fakeLircd());
    const keymap =
      'keys: { KEY_S: ActivateWindow(Settings) }\nwindows: { Home: { KEY_A: Info }, Settings: { KEY_A: Stop } }';
    const config = `kodi: { den: ${kodi.config()} }\ndevices: { ir: { type: lirc, socket: ${lircd.path} } }\nkeymaps: k.yaml`;
    await (await use(runBridge(config, { 'k.yaml': keymap }))).allUp();
    lircd.press('KEY_A', 'KEY_UP', 'KEY_S', 'KEY_A', 'KEY_DOWN');
    await eventually(() => assert.deepEqual(kodi.keys, ['Info', 'up', 'ActivateWindow(Settings)', 'Stop', 'down']));
    assert.equal(kodi.called('GUI.GetProperties').length, 2);
  });

  const kodiThat = (call) => ({ session: {}, settled: () => undefined, call });

  it('gives up after 100 ms', async () => {
    const clock = fakeClock();
    const answers = [];
    askWindow(
      clock,
      kodiThat(() => new Promise(() => {})),
      [10000],
    ).then((id) => answers.push([clock.now(), id]));
    await clock.run(1000);
    assert.deepEqual(answers, [[100, undefined]]);
  });

  it('asks what is playing only when an entry depends on it', async () => {
    const [video, liveTv] = ['fullscreenvideo', 'fullscreenlivetv'].map(windowId);
    const { condition } = VIRTUAL_WINDOWS.find(({ id }) => id === liveTv);
    const kodi = kodiThat(async (method) =>
      method === 'GUI.GetProperties' ? { currentwindow: { id: video } } : { [condition]: true },
    );
    assert.equal(await askWindow(fakeClock(), kodi, [liveTv]), liveTv);
    assert.equal(await askWindow(fakeClock(), kodi, [10000]), video);
  });
});
