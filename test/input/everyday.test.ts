import assert from 'node:assert/strict';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { SAFE_METHODS } from '../../src/kodi/rpc/safe-methods.ts';
import { home, rpcHome } from '../docs/support/home.ts';
import { fakeKodi } from '../support/fake-kodi.ts';
import { fakeLircd } from '../support/fake-lircd.ts';
import { inputEvent, jsEvent, plugIn } from '../support/input-records.ts';
import { folderWith } from '../support/project.ts';
import { eventually, runBridge, stopAfterEach } from '../support/running.ts';
import { servedBridge } from '../support/served.ts';

const [KEY_UP, KEY_ENTER, KEY_KPENTER] = [103, 28, 96];
const evdevTap = (code) => [inputEvent(1, code, 1), inputEvent(1, code, 0)];

describe('keys in everyday use', () => {
  const use = stopAfterEach();

  async function room(options = {}) {
    const [lircd, path] = [await use(fakeLircd()), join(folderWith(), 'event0')];
    const kernel = await use(plugIn(path));
    const devices = `ir: { type: lirc, socket: ${lircd.path} }, usb: { type: evdev, path: ${path}, bits: 64 }`;
    return { lircd, kernel, ...(await home(use, { devices, ...options })) };
  }

  for (const first of ['lircd', 'evdev']) {
    it(`one press that lircd and evdev both report acts once, with ${first} first`, async () => {
      const { lircd, kernel, did, sent, clock, key } = await room();
      const reports = [
        () => lircd.press('KEY_UP', 'KEY_OK'),
        () => kernel.write(...evdevTap(KEY_UP), ...evdevTap(KEY_ENTER)),
      ];
      await reports.splice(first === 'lircd' ? 0 : 1, 1)[0]();
      await eventually(() => did().length === 2);
      clock.advance(60);
      await reports[0]();
      await pause(100);
      await key('KEY_STOP');
      await sent('up', 'select', 'stop');
    });
  }

  it("the kernel's KEY_KPENTER is select, also through eventlircd", async () => {
    const { lircd, kernel, sent, clock } = await room();
    await kernel.write(...evdevTap(KEY_KPENTER));
    await sent('select');
    clock.advance(500);
    lircd.write('60 0 KEY_KPENTER devinput\n');
    await sent('select', 'select');
  });

  it('a hold that waits for the window of a slow Kodi is still a hold', async () => {
    const slow = {};
    const answers = {
      'GUI.GetProperties': () =>
        new Promise((give) => slow.clock.after(300, () => give({ currentwindow: { id: 10000 } }))),
    };
    const keys = 'keys: { KEY_OK: { tap: Select, hold: ContextMenu } }\nwindows: { Videos: { KEY_OK: Info } }';
    const { key, clock, sent } = await rpcHome(use, { answers, keys });
    slow.clock = clock;
    await key('KEY_DOWN');
    await key('KEY_OK', 'down');
    for (const phase of ['repeat', 'repeat', 'up']) {
      await clock.run(250);
      await key('KEY_OK', phase);
    }
    await sent('down', 'ContextMenu');
  });

  it('a gamepad with forward does what a local one does', async () => {
    const path = join(folderWith(), 'js0');
    const pad = await use(plugIn(path));
    const { sent, broker } = await home(use, {
      devices: `pad: { type: joystick, path: ${path}, forward: kodi-bridge }`,
    });
    const axes = Array.from({ length: 8 }, (_, axis) => jsEvent(0x82, axis, 0));
    const push = (axis, value) => [jsEvent(2, axis, value), jsEvent(2, axis, 0)];
    await pad.write(...axes, jsEvent(1, 0, 1), jsEvent(1, 0, 0), ...push(0, 32767), ...push(7, -32767));
    await sent('select', 'right', 'up');
    assert.equal(broker.on('kodi-bridge/keys/axis1%2B').length, 2);
  });

  it('one press that two other bridges forward acts once', async () => {
    const { key, sent } = await home(use);
    for (const from of ['attic', 'kitchen']) await key('KEY_UP', { phase: 'down', kind: 'remote', trust: 0, from });
    await key('KEY_STOP');
    await sent('up', 'stop');
  });

  it('an event enters a layer once, and for a phone that has sent no key', async () => {
    const keys = 'layers: { night: { on_enter: Mute, keys: { KEY_UP: Info } } }';
    const { fire, ask, sent, lircd } = await room({ keys, events: 'night: { do: { layer: enter night } }' });
    await fire('night');
    await ask('/api/keys/KEY_UP');
    lircd.press('KEY_UP');
    await sent('Mute', 'Info', 'Info');
  });

  describe('the key that wakes the machine', () => {
    async function asleep() {
      const house = await rpcHome(use, { keys: 'keys: { KEY_A: Suspend, KEY_B: { rpc: System.Hibernate } }' });
      const announce = async (method) => {
        house.kodi.announce(method);
        house.kodi.announce(method === 'System.OnSleep' ? 'Player.OnPause' : 'Player.OnStop');
        const state = method === 'System.OnSleep' ? 'paused' : 'stopped';
        await eventually(() => house.bridge.monitor.state.get('kodi.den.playback') === state);
      };
      await eventually(() => house.bridge.monitor.state.has('kodi.den.playback'));
      await announce('System.OnSleep');
      return { ...house, announce };
    }

    it('does not put it back to sleep, just before or just after Kodi says that it is awake', async () => {
      const { key, announce, clock, sent, kodi } = await asleep();
      await key('KEY_SLEEP');
      await announce('System.OnWake');
      clock.advance(200);
      for (const name of ['KEY_SLEEP', 'KEY_POWER', 'KEY_A', 'KEY_B', 'KEY_UP']) await key(name);
      await sent('up');
      clock.advance(1800);
      await key('KEY_SLEEP');
      await sent('up', 'power');
      assert.deepEqual(kodi.called('System.Hibernate'), []);
    });
  });

  it('every call that keys, toasts and pause make is one that cannot freeze Kodi', async () => {
    const answers = {
      'GUI.GetProperties': { currentwindow: { id: 12005 } },
      'Player.GetActivePlayers': [{ playerid: 1 }],
      'Profiles.GetProfiles': { profiles: [{}, {}] },
    };
    const { kodi, ask } = await servedBridge(use, {
      answers,
      config: 'keymaps: k\nevents: { bell: { do: [{ playback: pause }, { notify: Ring }] } }',
      files: { k: 'windows: { FullscreenLiveTV: { KEY_OK: Info } }' },
    });
    for (const path of ['keys/KEY_UP', 'keys/KEY_OK', 'events/bell', 'text?text=a']) await ask(`/api/${path}`);
    await ask('/api/player', { method: 'GET' });
    const methods = new Set(kodi.calls.map(({ method }) => method));
    assert.ok(['GUI.ShowNotification', 'Player.SetSpeed', 'Player.GetItem'].every((method) => methods.has(method)));
    assert.deepEqual(
      [...methods].filter((method) => !SAFE_METHODS.includes(method)),
      [],
    );
  });

  it('a bridge that stops sends the presses that still wait', async () => {
    const [kodi, lircd] = await Promise.all([fakeKodi(), fakeLircd()].map(use));
    const bridge = await runBridge(`kodi: ${kodi.config()}\ndevices: { ir: { type: lirc, socket: ${lircd.path} } }`);
    await bridge.allUp();
    lircd.press('KEY_UP', 'KEY_PLAYPAUSE', 'KEY_DOWN');
    await eventually(() => bridge.monitor.counts.keys === 3);
    await bridge.stop();
    await eventually(() => assert.deepEqual(kodi.keys, ['up', 'PlayPause', 'down']));
  });
});
