import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import { join } from 'node:path';
import { fakeLircd } from '../support/fake-lircd.ts';
import { inputEvent, plugIn } from '../support/input-records.ts';
import { folderWith, loadKeymaps } from '../support/project.ts';
import { eventually, freePort, stopAfterEach } from '../support/running.ts';
import { home } from './support/home.ts';

const global = (sections) => `<keymap><global>${sections}</global></keymap>`;

describe('keymaps.md: YAML', () => {
  const use = stopAfterEach();

  it('the kind of a file is told from its content, and not from its name', async () => {
    const files = { 'a.yaml': global('<remote><up>Info</up></remote>'), 'b.xml': 'keys: { KEY_DOWN: Stop }' };
    const { key, sent } = await home(use, { keymaps: 'a.yaml, b.xml', files });
    await key('KEY_UP');
    await key('KEY_DOWN');
    await sent('Info', 'Stop');
  });

  it("`remote` takes a list, of remotes' and devices' names", async () => {
    const lircd = await use(fakeLircd());
    const devices = `ir: { type: lirc, socket: ${lircd.path} }`;
    const { key, did } = await home(use, { devices, keys: 'remote: [IR, chair]\nkeys: { KEY_A: Info }' });
    await key('KEY_A', { remote: 'Chair' });
    await key('KEY_A', { remote: 'bed' });
    lircd.press('KEY_A');
    await eventually(() => assert.deepEqual(did(), ['Info', null, 'Info']));
  });

  it('a window may be named by its id', async () => {
    const answers = { 'GUI.GetProperties': { currentwindow: { id: 10025 } } };
    const { key, kodi } = await home(use, { answers, keys: 'windows: { 10025: { KEY_UP: Info } }' });
    await key('KEY_UP');
    await eventually(() => assert.deepEqual(kodi.keys, ['Info']));
  });

  it("steps can use a pattern's groups, and the key, the remote and the device", async () => {
    const keys = 'keys:\n  /KEY_(?<row>[A-Z])(\\d)/: RunScript({{row}},{{2}},{{key}},{{remote}},{{device}})';
    const { key, sent } = await home(use, { keys });
    await key('KEY_F7', { remote: 'sofa' });
    await sent('RunScript(F,7,KEY_F7,sofa,mqtt)');
  });

  it('a pattern with a look-around or a back-reference is an error', () => {
    for (const pattern of ['(?=a)a', '(?<!a)b', '(a)\\1']) {
      const { setup, messages } = loadKeymaps({ k: `keys:\n  /${pattern}/: Info` });
      assert.deepEqual([setup, /^k:2:3: .*not supported/.test(messages[0])], [undefined, true]);
    }
  });

  async function firings(binding) {
    const { key, clock, did } = await home(use, { keys: `keys: { KEY_A: ${binding} }` });
    await key('KEY_A', 'down');
    for (let held = 0; held < 1200; held += 200) {
      await clock.run(200);
      await key('KEY_A', 'repeat');
    }
    return did();
  }

  it('with `hold`, it is the hold that repeats', async () => {
    const done = await firings('{ tap: Info, hold: Stop, repeat: true }');
    assert.deepEqual([[...new Set(done)], done.length > 1], [['Stop'], true]);
  });

  const repeats = {
    PageDown: true,
    StepForward: true,
    'Seek(-30)': true,
    '{ cec: volume up }': true,
    '{ ir: amp KEY_VOLUMEUP }': true,
    '{ ir: amp KEY_POWER }': false,
    Select: false,
  };
  for (const [step, expected] of Object.entries(repeats)) {
    it(`a key that is bound to ${step} ${expected ? 'repeats' : 'acts once'} by default`, async () => {
      assert.equal((await firings(step)).length > 1, expected);
    });
  }
});

describe('keymaps.md: gamepads', () => {
  const use = stopAfterEach();
  const tap = (code) => [inputEvent(1, code, 1), inputEvent(1, code, 0)];
  const [SOUTH, EAST] = [tap(0x130), tap(0x131)];
  const HAT_UP = [inputEvent(3, 0x11, -1), inputEvent(3, 0x11, 0)];

  /** What the records do. A keyboard's Stop key follows them, to show that all have been read. */
  async function played(keys, ...records) {
    const path = join(folderWith(), 'event0');
    const pad = await use(plugIn(path));
    const { did } = await home(use, { keys, devices: `pad: { type: evdev, path: ${path}, bits: 64 }` });
    await pad.write(...records.flat(), ...tap(128));
    await eventually(() => did().at(-1) === 'button stop');
    return did().slice(0, -1);
  }

  it("a D-pad is also hat1up, and on evdev a button also has its kernel's name", async () => {
    const keys = 'keys: { BTN_SOUTH: Info, button2: Mute, hat1up: OSD }';
    assert.deepEqual(await played(keys, SOUTH, EAST, HAT_UP), ['Info', 'Mute', 'OSD']);
  });

  it('those names work in a sequence', async () => {
    assert.deepEqual(await played('keys: { hat1up BTN_SOUTH: Info }', HAT_UP, SOUTH), ['Info']);
  });

  it('a pattern sees the first name alone', async () => {
    assert.deepEqual(await played('keys: { /BTN_.*/: Info, /button2/: Mute }', SOUTH, EAST), ['button select', 'Mute']);
  });

  it('the default controller profile reads any pad as an Xbox pad', async () => {
    const features = '<a>Info</a><b>Mute</b><up>OSD</up><leftstick direction="right">Play</leftstick>';
    const keys = global(`<joystick profile="game.controller.default">${features}</joystick>`);
    const right = [inputEvent(3, 0, 32767), inputEvent(3, 0, 0)];
    assert.deepEqual(await played(keys, SOUTH, EAST, HAT_UP, right), ['Info', 'Mute', 'OSD', 'Play']);
  });
});

describe('keymaps.md: XML', () => {
  const use = stopAfterEach();

  it('`universalremote` is pressed by a key that Lircmap.xml makes that button, under an altname too', async () => {
    const lircmap = '<lircmap><remote device="sofa"><altname>chair</altname><obc12>KEY_A</obc12></remote></lircmap>';
    const keys = global('<universalremote><obc12>Info</obc12></universalremote>');
    const { key, sent } = await home(use, { keys, keymaps: 'lircmap', files: { lircmap } });
    await key('KEY_A', { remote: 'chair' });
    await sent('Info');
  });

  it('`keyboard`, `gamepad` and `customcontroller` are pressed by an eventclient device', async () => {
    const [port, client] = [await freePort(), createSocket('udp4')];
    await use({ stop: () => client.close() });
    const sections = `<keyboard><f1>Info</f1></keyboard><gamepad><a>Mute</a></gamepad>
      <customcontroller name="Harmony"><button id="7">Stop</button></customcontroller>`;
    const { sent } = await home(use, { keys: global(sections), devices: `c: { type: eventclient, listen: ${port} }` });
    for (const [map, name, code] of [
      ['KB', 'f1', 0],
      ['XG', 'a', 0],
      ['CC:Harmony', '', 7],
    ]) {
      const payload = Buffer.from([0, code, 0, name ? 0x33 : 0x32, 0, 0, ...Buffer.from(`${map}\0${name}\0`)]);
      const header = Buffer.alloc(32);
      header.set([...Buffer.from('XBMC'), 2, 0, 0, 3, 0, 0, 0, 1, 0, 0, 0, 1, 0, payload.length]);
      client.send([header, payload], port, '127.0.0.1');
    }
    await sent('Info', 'Mute', 'Stop');
  });
});
