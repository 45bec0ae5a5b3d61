import assert from 'node:assert/strict';
import { chmodSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { ITEM_PROPERTIES, PLAYER_PROPERTIES } from '../../src/kodi/player/media.ts';
import { SAFE_METHODS } from '../../src/kodi/rpc/safe-methods.ts';
import { fakeLircd } from '../support/fake-lircd.ts';
import { folderWith } from '../support/project.ts';
import { eventually, stopAfterEach } from '../support/running.ts';
import { call } from '../support/web.ts';
import { installation, realBridge } from './peers/bridge.ts';
import { camera, kodiWithAddon, ON_CARD } from './peers/doorbell.ts';
import { needing } from './peers/installed.ts';
import { realKodi } from './peers/kodi.ts';
import { filmWithTracks, silence } from './peers/media.ts';
import { finish } from './peers/process.ts';

const CHANGES = Number(process.env.PROFILE_CHANGES ?? 10);
const API = 'http://127.0.0.1:8977/api';
const [HOME, SERVICES] = [10000, 10018];
const [MASTER, KIDS] = ['Master user', 'Kids'];
const KEYMAP = `keys:
  KEY_1: LoadProfile(Kids)
  KEY_2: LoadProfile(Master user)
  KEY_3: System.LogOff
  KEY_4: ReloadSkin
  KEY_5: Quit
  KEY_6: ActivateWindow(ServiceSettings)
  KEY_A: NotifyAll(test,a)
  KEY_W: Stop
windows: { Home: { KEY_W: Stop }, FullscreenLiveTV: { KEY_W: Stop } }`;

needing('kodi').describe('real Kodi stops its servers, with keys, toasts and look-ups in flight', () => {
  const use = stopAfterEach();
  let [kodi, lircd, ownRemote, bridge] = [];

  beforeEach(async () => {
    [lircd, ownRemote] = await Promise.all([fakeLircd(), fakeLircd()].map(use));
    kodi = await use(realKodi({ profiles: true, keymap: '<keymap/>', lircSocket: ownRemote.path }));
    const config = `devices: { ir: { type: lirc, socket: ${lircd.path} } }\nkeymaps: k.yaml
events: { bell: { do: [{ playback: pause }, { notify: { title: Bell, duration: 1500ms, expires: 3s } }] } }`;
    bridge = await use(realBridge(config, { 'k.yaml': KEYMAP }, /to lircd/, /connected to Kodi/, /http: listening/));
  });

  /** All that the bridge does by itself, again and again: a button, a window look-up, a toast, the web page. */
  function keepBusy() {
    const quietly = (path, options) => () => call(API + path, options).catch(() => {});
    const timers = [
      setInterval(() => lircd.press('KEY_STOP', 'KEY_W'), 330),
      setInterval(quietly('/events/bell'), 700),
      setInterval(quietly('/player', { method: 'GET' }), 200),
    ];
    return use({ stop: () => timers.forEach(clearInterval) });
  }

  /** Keys that come while Kodi's EventServer restarts are lost, so this tries until one acts. */
  const obeys = () =>
    eventually(async () => {
      await kodi.reconnect();
      kodi.actions.length = 0;
      lircd.press('KEY_A');
      await eventually(() => kodi.actions.includes('a'), 1500);
    }, 30_000);

  async function resumes() {
    await obeys();
    const shown = async () =>
      (await pause(100).then(() => call(`${API}/status`, { method: 'GET' }))).json.counts.toasts_shown;
    const before = await shown();
    await eventually(async () => (await shown()) > before, 15_000);
  }

  it(`${CHANGES} changes of profile in a row leave it alive`, async function () {
    this.timeout(60_000 + CHANGES * 10_000);
    await keepBusy();
    for (let change = 0; change < CHANGES; change++) {
      await pause((change * 137) % 700);
      lircd.press(change % 2 ? 'KEY_2' : 'KEY_1');
      await kodi.reaches(change % 2 ? MASTER : KIDS, HOME);
      await bridge.printed(/connected to Kodi/, change + 2);
      await obeys();
    }
    await resumes();
    assert.equal(bridge.output.match(/lost Kodi .*it closed the connection/g).length, CHANGES);
  });

  it('opening remote control to other machines, and switching it off and on', async () => {
    /** Through Kodi's own lircd client, which works while its servers are off. */
    async function press(...keys) {
      for (const key of keys) {
        ownRemote.write(`0000000000000001 00 KEY_${key} mceusb\n`);
        await pause(300);
      }
    }
    const moveTo = (label, key) =>
      eventually(
        async () => label.test((await kodi.gui()).currentcontrol.label) || press(key).then(() => false),
        20_000,
      );
    const setting = async (name) =>
      (await kodi.call('Settings.GetSettingValue', { setting: `services.${name}` })).value;
    /** Flips the setting, and says yes to each question. Kodi may have stopped JSON-RPC before it asks. */
    async function flip() {
      const dialogs = (change) => kodi.log().split(`Window ${change} (DialogConfirm.xml)`).length;
      await press('OK');
      for (await pause(1500); dialogs('Init') > dialogs('Deinit'); await pause(1500)) await press('LEFT', 'OK');
    }

    lircd.press('KEY_6');
    await kodi.reaches(MASTER, SERVICES);
    await moveTo(/^Control/, 'DOWN');
    await press('RIGHT');
    await moveTo(/other systems/, 'DOWN');
    await keepBusy();
    await flip();
    await eventually(() => kodi.reconnect().then(() => setting('esallinterfaces')), 30_000);
    await resumes();

    await moveTo(/this system/, 'UP');
    const losses = bridge.output.match(/lost Kodi/g).length;
    await flip();
    await bridge.printed(/lost Kodi/, losses + 1);
    await flip();
    await eventually(() => kodi.reconnect().then(() => setting('esenabled')), 30_000);
    await resumes();
  });

  it('choosing a profile with the remote, at the login screen that it starts with', async () => {
    await kodi.kill();
    await kodi.start({ login: true });
    await bridge.printed(/connected to Kodi/, 2);
    await keepBusy();
    await pause(1000);
    lircd.press('KEY_RIGHT', 'KEY_OK');
    await kodi.reaches(KIDS, HOME);
    await resumes();
  });

  it("the web page's queue follows what is added and removed, with no call that can freeze it", async () => {
    const folder = folderWith();
    for (const title of ['One', 'Two', 'Three']) silence(join(folder, `${title}.wav`), { title });
    await kodi.call('AudioLibrary.Scan', { directory: `${folder}/` });
    await eventually(async () => (await kodi.call('AudioLibrary.GetSongs')).limits.total === 3, 20_000);
    const get = async (path) => (await pause(50).then(() => call(API + path, { method: 'GET' }))).json;
    const queueIs = (...titles) =>
      eventually(async () =>
        assert.deepEqual(
          (await get('/player')).queue.map(({ title }) => title),
          titles,
        ),
      );
    for (const q of ['Two', 'One', 'Three'])
      await call(`${API}/player/add`, { json: { song: (await get(`/music?q=${q}`))[0].song } });
    await queueIs('Two', 'One', 'Three');
    assert.equal((await call(`${API}/player/remove`, { json: { position: 1, title: 'Two' } })).status, 409);
    await call(`${API}/player/remove`, { json: { position: 1, title: 'One' } });
    await queueIs('Two', 'Three');
    assert.deepEqual(kodi.requests('Playlist.GetItems'), []);
  });

  it('logging off, choosing a profile with the remote, reloading the skin and quitting', async () => {
    await keepBusy();
    lircd.press('KEY_3');
    // After a log-off, Kodi runs its EventServer alone.
    await bridge.printed(/lost Kodi/);
    await eventually(
      async () => /Window Init \(LoginScreen/.test(kodi.log()) && /:9777 /.test((await finish('ss', ['-Hlun'])).output),
    );
    await pause(1000);
    lircd.press('KEY_RIGHT', 'KEY_OK');
    await kodi.reaches(KIDS, HOME);
    await resumes();
    for (let reload = 0; reload < 3; reload++) {
      lircd.press('KEY_4');
      await pause(900);
    }
    await resumes();
    lircd.press('KEY_5');
    await eventually(() => kodi.process.child.exitCode !== null || kodi.process.child.signalCode !== null, 40_000);
    assert.equal(await kodi.process.exited, 0);
    await kodi.start();
    await resumes();
  });
});

needing('kodi').describe('real Kodi, while its main thread is held', () => {
  const use = stopAfterEach();

  it('answers every call that the bridge makes by itself, but not the kind that can freeze it', async () => {
    const kodi = await use(realKodi({ keymap: '<keymap/>' }));
    const folder = folderWith({ hold: '#!/bin/sh\ntouch "$0.began"; while [ ! -e "$0.end" ]; do sleep 0.1; done' });
    const [hold, file] = [join(folder, 'hold'), filmWithTracks()];
    chmodSync(hold, 0o755);
    await kodi.call('Player.Open', { item: { file } });
    const tracks = () => kodi.call('Player.GetProperties', { playerid: 1, properties: ['audiostreams'] });
    await eventually(async () => (await tracks()).audiostreams.length === 2);
    await installation('').command('send', '-a', `System.ExecWait(${hold})`);
    await eventually(() => existsSync(`${hold}.began`));

    const params = {
      'Addons.GetAddonDetails': { addonid: 'skin.estuary', properties: ['enabled'] },
      'Input.ExecuteAction': { action: 'noop' },
      'JSONRPC.NotifyAll': { sender: 'a', message: 'b' },
      'Application.GetProperties': { properties: ['version', 'volume', 'muted'] },
      'AudioLibrary.GetSongDetails': { songid: 1 },
      'GUI.GetProperties': { properties: ['currentwindow'] },
      'GUI.ShowNotification': { title: 'a', message: 'b' },
      'Input.SendText': { text: 'a', done: true },
      'Player.GetItem': { playerid: 1, properties: [...ITEM_PROPERTIES, 'file'] },
      'Player.GetProperties': { playerid: 1, properties: PLAYER_PROPERTIES },
      'Player.Open': { item: { playlistid: 0, position: 0 } },
      'Player.SetAudioStream': { playerid: 1, stream: 1 },
      'Player.SetSpeed': { playerid: 1, speed: 0 },
      'Player.SetSubtitle': { playerid: 1, subtitle: 0, enable: true },
      'Playlist.Add': { playlistid: 0, item: { file } },
      'Playlist.Remove': { playlistid: 0, position: 5 },
      'Textures.RemoveTexture': { textureid: 1 },
      'VideoLibrary.GetEpisodeDetails': { episodeid: 1 },
      'VideoLibrary.GetMovieDetails': { movieid: 1 },
      'VideoLibrary.GetMusicVideoDetails': { musicvideoid: 1 },
    };
    try {
      for (const method of SAFE_METHODS) {
        // The library is empty, so a question about one of its items is refused, which is an answer too.
        await kodi
          .call(method, params[method])
          .catch((error) => assert.match(`${method} ${error}`, /(Details|Texture) .*-32602/));
      }
      assert.equal(
        await Promise.race([kodi.call('Playlist.GetItems', { playlistid: 0 }), pause(1500, 'waits')]),
        'waits',
      );
    } finally {
      writeFileSync(`${hold}.end`, '');
    }
  });
});

needing('kodi', 'convert').describe('real Kodi with the add-on', () => {
  const use = stopAfterEach();

  it('changes profile, and quits, under a live card', async () => {
    const [kodi, cam] = await Promise.all([kodiWithAddon({ profiles: true }), camera()].map(use));
    await kodi.addon(true);
    const config = `devices: {}\nevents: { bell: { do: { notify: { id: a, image: "${cam.url}/", duration: 1m, refresh: 200ms } } } }`;
    const bridge = await use(realBridge(config, {}, /connected to Kodi/, /http: listening/));
    const showsCard = () =>
      eventually(async () => {
        await call(`${API}/events/bell`);
        await eventually(async () => (await kodi.toastColour(ON_CARD)) === 'red', 3000);
      }, 30_000);
    for (let round = 0; round < 2; round++) {
      await showsCard();
      for (const profile of [KIDS, MASTER]) {
        await bridge.command('send', '-a', `LoadProfile(${profile})`);
        await eventually(async () => {
          await kodi.reconnect();
          assert.equal((await kodi.call('Profiles.GetCurrentProfile')).label, profile);
        }, 30_000);
        await pause(2000);
      }
    }
    await showsCard();
    await bridge.command('send', '-a', 'Quit');
    assert.equal(await kodi.process.exited, 0);
    assert.doesNotMatch(kodi.log(), /didn't stop in 5 seconds/);
  });
});
