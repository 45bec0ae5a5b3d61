import assert from 'node:assert/strict';
import { basename, dirname, join } from 'node:path';
import { fakeKodi } from '../support/fake-kodi.ts';
import { fakeLircd } from '../support/fake-lircd.ts';
import { jsEvent, plugIn } from '../support/input-records.ts';
import { folderWith, load } from '../support/project.ts';
import { eventually, runBridge, stopAfterEach } from '../support/running.ts';
import { call, jpeg } from '../support/web.ts';
import { cecClient, GET, home, out, rpcHome } from './support/home.ts';

describe('config.md: the file', () => {
  const use = stopAfterEach();

  const defaults = {
    lirc: { release_timeout: 350 },
    cec: { name: 'Kodi', release_timeout: 550 },
    joystick: { path: '/dev/input/js0', dead_zone: 0.35 },
    evdev: { dead_zone: 0.35 },
    eventclient: { listen: { host: '127.0.0.1', port: 9778 }, release_timeout: 3000, dead_zone: 0.35 },
    audio: { capture: 'default', rate: 44_100, channels: 1, command: 'arecord' },
  };
  for (const [type, expected] of Object.entries(defaults)) {
    it(`a device of type ${type} has the defaults of its table`, () => {
      const [device] = load(`devices: { d: { type: ${type} } }`).setup.devices;
      assert.deepEqual(Object.fromEntries(Object.keys(expected).map((key) => [key, device[key]])), expected);
    });
  }

  it('timing, http and mqtt have the defaults of their tables', () => {
    const { timing, http, mqtt } = load('mqtt: { url: "mqtt://broker.local" }').setup;
    assert.deepEqual(timing, { hold: 500, double: 300, sequence: 1000, repeat_delay: 400, repeat_interval: 100 });
    assert.deepEqual([http.listen, http.token], [{ host: '127.0.0.1', port: 8977 }, undefined]);
    assert.deepEqual(
      [mqtt.prefix, mqtt.home_assistant, mqtt.discovery_prefix],
      ['kodi-bridge', false, 'homeassistant'],
    );
  });

  it('${NAME} reads the environment in a YAML keymap too', () => {
    const files = { k: 'keys: { KEY_A: { button: "${BUTTON}" } }' };
    assert.deepEqual(load('keymaps: k', files, { BUTTON: 'select' }).messages, []);
    assert.match(load('keymaps: k', files).messages.join(), /^k:1:\d+: the environment variable BUTTON is not set/);
  });

  it('$${NAME} is that text itself', async () => {
    const { fire, broker } = await home(use, { events: `e: { do: ${out('$${NAME}')} }` });
    await fire('e');
    assert.deepEqual(broker.on('out'), ['${NAME}']);
  });

  it('a path in a keymap is relative to that keymap', async () => {
    const files = { 'sub/k': 'keys: { KEY_A: { notify: { image: a.jpg } } }', 'sub/a.jpg': jpeg('sub') };
    const { key, toast } = await rpcHome(use, { keymaps: 'sub/k', files });
    await key('KEY_A');
    assert.deepEqual((await call((await toast()).image, GET)).bytes, jpeg('sub'));
  });

  it("the path of a device's `command` is relative to the config", async () => {
    const kodi = await use(fakeKodi());
    // The folders of all tests lie side by side.
    const path = `../${basename(dirname(cecClient().path))}/program`;
    const bridge = await use(runBridge(`kodi: ${kodi.config()}\ndevices: { tv: { type: cec, command: ${path} } }`));
    const link = () => bridge.monitor.links().find(({ name }) => name === 'tv');
    await eventually(() => link().state !== 'starting');
    assert.equal(link().state, 'up', link().detail);
  });
});

describe('config.md: keys and names ignore letter case', () => {
  const use = stopAfterEach();

  it('in the names of Kodis, devices, events, layers, states and steps', () => {
    const config = `kodi: { den: {} }\ndevices: { ir: { type: lirc, kodi: DEN } }\nkeymaps: k
events: { bell: { State: KODI.Den.Playback, Becomes: PAUSED, Do: { Notify: { Title: a, Via: RPC, Kodi: Den } } } }`;
    const k = `Keys: { a: { Hold: [{ Event: BELL }, { Layer: Enter AMP }, { IR: amp a, Device: IR }, { Button: UP }] } }
Layers: { amp: { Timeout: 1S } }`;
    assert.deepEqual(load(config, { k }).messages, []);
  });

  it('in the name of a layer that two keymaps add keys to', async () => {
    const { key, did } = await home(use, {
      keys: 'keys: { KEY_A: { layer: enter amp } }\nlayers: { amp: { keys: { KEY_B: Info } } }',
      keymaps: 'more',
      files: { more: 'layers: { Amp: { keys: { KEY_C: Stop } } }' },
    });
    for (const name of ['KEY_A', 'KEY_B', 'KEY_C']) await key(name);
    assert.deepEqual(did().slice(1), ['Info', 'Stop']);
  });

  it("in the name of one of Kodi's icons", async () => {
    const { fire, toast } = await rpcHome(use, { events: 'e: { do: { notify: { title: Door, image: Warning } } }' });
    await fire('e');
    assert.equal((await toast()).image, 'warning');
  });

  it('in the name of a key that is held and let go over MQTT', async () => {
    const { key, did } = await home(use, { keys: 'keys: { KEY_A: { tap: Info, release: Stop } }' });
    await key('KEY_A', 'down');
    await key('key_a', 'up');
    assert.deepEqual(did(), ['Info', 'Stop']);
  });
});

describe('config.md: settings that take effect', () => {
  const use = stopAfterEach();

  async function withPad(settings, options = {}) {
    const path = join(folderWith(), 'js0');
    const pad = await use(plugIn(path));
    const room = await home(use, { devices: `pad: { type: joystick, path: ${path}, ${settings} }`, ...options });
    /** Writes records, and waits for the tap of a button that follows them. */
    async function play(...records) {
      const marks = () => room.activity.filter(({ key }) => key === 'button99').length;
      const before = marks();
      await pad.write(...records, jsEvent(1, 98, 1), jsEvent(1, 98, 0));
      await eventually(() => marks() > before);
    }
    return { ...room, play, did: () => room.did().filter(Boolean) };
  }

  it('timing sets the hold, the double and the sequence', async () => {
    const { key, clock, did } = await home(use, {
      config: 'timing: { hold: 100ms, double: 700ms, sequence: 3s }',
      keys: 'keys: { A: { hold: Info }, B: { double: Stop }, C D: Mute }',
    });
    for (const [first, ms, second] of [
      [['A', 'down'], 100, ['A', 'up']],
      [['B'], 699, ['B']],
      [['C'], 2999, ['D']],
    ]) {
      await key(...first);
      await clock.run(ms);
      await key(...second);
    }
    assert.deepEqual(did(), ['Info', 'Stop', 'Mute']);
  });

  it('timing sets the delay and the interval of repeats', async () => {
    const config = 'timing: { repeat_delay: 1s, repeat_interval: 250ms }';
    const { play, clock, did } = await withPad('', { config, keys: 'keys: { button1: VolumeUp }' });
    await play(jsEvent(1, 0, 1));
    const counts = [];
    for (const ms of [999, 1, 249, 1]) counts.push(await clock.run(ms).then(() => did().length));
    assert.deepEqual(counts, [1, 2, 2, 3]);
  });

  it('a stick counts from `dead_zone`, and lets go at 70% of that; `remote:` matches its `name`', async () => {
    const keys = 'remote: My pad\nkeys: { axis1+: { tap: Info, release: Stop } }';
    const { play, did } = await withPad('dead_zone: 0.5, name: My pad', { keys });
    const counts = [];
    for (const share of [0.49, 0.51, 0.36, 0.34])
      counts.push(await play(jsEvent(2, 0, Math.round(share * 32767))).then(() => did().length));
    assert.deepEqual(counts, [0, 1, 1, 2]);
  });

  it("lirc's `release_timeout` is the silence after which a key is released", async () => {
    const lircd = await use(fakeLircd());
    const { clock, did } = await home(use, {
      devices: `ir: { type: lirc, socket: ${lircd.path}, release_timeout: 1s }`,
      keys: 'keys: { KEY_A: { tap: Info, release: Stop } }',
    });
    lircd.press('KEY_A');
    await eventually(() => did().length === 1);
    await clock.run(999);
    assert.deepEqual(did(), ['Info']);
    await clock.run(1);
    assert.deepEqual(did(), ['Info', 'Stop']);
  });
});
