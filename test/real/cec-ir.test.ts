import assert from 'node:assert/strict';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { fakeKodi } from '../support/fake-kodi.ts';
import { asSound, press } from '../support/ir-signals.ts';
import { folderWith } from '../support/project.ts';
import { eventually, stopAfterEach } from '../support/running.ts';
import { call } from '../support/web.ts';
import { installation, realBridge } from './peers/bridge.ts';
import { cecBus } from './peers/cec.ts';
import { needing } from './peers/installed.ts';
import { realLircd } from './peers/lircd.ts';

const KEYMAP = `remote: sofa
keys:
  KEY_RED: [{ cec: on tv }, { cec: input 2 }, { ir: amp KEY_POWER }]
  KEY_UP: { ir: amp KEY_VOLUMEUP }
  KEY_GREEN: { ir: amp KEY_NOTHING }
  KEY_OK: { ir: amp KEY_POWER, transmitters: [1, 2] }`;
const bitsOf = (burst) =>
  Number.parseInt(
    burst
      .slice(3, -1)
      .filter((_, index) => index % 2 === 0)
      .map((space) => Number(space > 1000))
      .join(''),
    2,
  );

needing('lircd', 'cec-client').describe('the whole room, with the real cec-client and lircd', () => {
  let [kodi, lircd, bus, bridge] = [];
  before(async () => {
    [kodi, lircd, bus] = await Promise.all([fakeKodi(), realLircd(), cecBus()]);
    const config = `kodi: { den: ${kodi.config()} }\nkeymaps: k.yaml
devices: { ir: { type: lirc, socket: ${lircd.socket} }, tv: { type: cec, adapter: ${bus.adapter} } }
events:
  tv-off: { state: cec.tv.power, becomes: standby, do: Stop }
  tv-on: { state: cec.tv.power, becomes: on, do: Play }`;
    bridge = await realBridge(config, { 'k.yaml': KEYMAP }, /to lircd/, /tv: ready/);
  });
  after(() => Promise.all([bridge, kodi, lircd, bus].map((peer) => peer.stop())));
  const state = async () => (await call('http://127.0.0.1:8977/api/status', { method: 'GET' })).json.state;

  it('learns the state of the bus, and a vendor broadcast from a sleeping TV does not read as on', async () => {
    await eventually(async () => 'cec.audio.version' in (await state()), 15_000);
    bus.put('0f:87:08:00:46', '0f:84:00:00:00');
    await pause(500);
    const known = await state();
    const wanted = {
      'tv.power': 'standby',
      'tv.vendor': 'Sony',
      'tv.name': 'TV',
      'audio.power': 'on',
      'audio.address': '2.0.0.0',
      'audio.volume': 20,
      'audio.version': '1.4',
    };
    assert.deepEqual([Object.keys(wanted).map((path) => known[`cec.${path}`]), kodi.keys], [Object.values(wanted), []]);
  });

  it("one key sends TV-on, an input switch and the amplifier's code, whose echo is no press", async () => {
    await lircd.press('KEY_RED');
    const [burst] = await eventually(() => lircd.sent.length > 0 && lircd.sent.splice(0));
    await lircd.feed([-1e6, ...burst.map((us, index) => (index % 2 ? -us : us)), -40_000]);
    assert.equal(bitsOf(burst), 0x00ff02fd);
    await eventually(() =>
      assert.deepEqual(
        bus.sent().filter((frame) => /^..:(04|82)/.test(frame)),
        ['10:04', '1f:82:20:00'],
      ),
    );
    await eventually(() => lircd.lines.some((line) => line.endsWith('KEY_POWER amp')));
    await eventually(() => assert.deepEqual(kodi.keys, ['Play']), 15_000);
  });

  it('the TV going to standby fires its event once', async () => {
    await pause(500);
    bus.put('0f:36', '0f:36', '0f:87:08:00:46', '01:90:01');
    await pause(1500);
    assert.deepEqual(kodi.keys, ['Play', 'Stop']);
  });

  it("errors come back in lircd's words, and remotes lists what there is", async () => {
    await lircd.press('KEY_GREEN');
    await bridge.printed(/ir amp KEY_NOTHING failed: lircd says: unknown command: "KEY_NOTHING"/);
    await lircd.press('KEY_OK');
    await bridge.printed(/ir amp KEY_POWER failed: lircd says: .*transmitters/);
    assert.match((await bridge.command('remotes')).output, /^ir: (amp\nir: sofa|sofa\nir: amp)\n$/);
    assert.equal((await bridge.command('remotes', 'amp')).output, 'ir: KEY_POWER\nir: KEY_VOLUMEUP\n');
  });

  for (const ending of ['the release', 'SIGKILL']) {
    it(`a held key keeps the transmitter going, and ${ending} stops it`, async () => {
      lircd.sent.length = 0;
      await lircd.press('KEY_UP', 12);
      if (ending === 'SIGKILL') await bridge.stop('SIGKILL');
      await pause(1200);
      const count = lircd.sent.length;
      await pause(500);
      assert.ok(count >= 5, `${count} frames`);
      assert.equal(lircd.sent.length, count);
    });
  }
});

needing('arecord', '/lib/udev/rc_keymaps').describe('a sound card', () => {
  const use = stopAfterEach();

  it('the real arecord brings a key in from inverted sound', async () => {
    const samples = asSound([...press({ protocol: 'rc5', scancode: 0x1e14 }, { skew: 100 }), -200_000], {
      level: -6000,
    });
    const home = folderWith({ sound: Buffer.from(samples.buffer) });
    const alsa = `pcm.jack { type file; slave.pcm null; file "/dev/null"; infile "${join(home, 'sound')}"; format raw }`;
    const sink = await use(fakeKodi());
    const config = `kodi: { den: ${sink.config()} }\nhttp: false\ndevices: { jack: { type: audio, capture: jack, keytable: /lib/udev/rc_keymaps/hauppauge.toml } }`;
    await use(installation(config, {}, { HOME: folderWith({ '.asoundrc': alsa }) }).start());
    await eventually(() => assert.deepEqual(sink.keys, ['up']));
  });
});
