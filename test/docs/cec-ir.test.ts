import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { plugIn } from '../support/input-records.ts';
import { asSound, press } from '../support/ir-signals.ts';
import { folderWith } from '../support/project.ts';
import { eventually, stopAfterEach } from '../support/running.ts';
import { cecClient, home, program, sendingLircd } from './support/home.ts';

describe('cec.md', () => {
  const use = stopAfterEach();
  const adapter = (name, { path }) => `${name}: { type: cec, command: ${path} }`;
  /** Without the questions that the bridge asks for itself. */
  const orders = (client) => client.read('told').filter((line) => /:(04|0d|36|44|82|86)(:|$)/.test(line.slice(5)));

  it('a device is named by its kind and number, or by its address', async () => {
    const names = 'recorder1 recorder2 tuner1 playback1 audio tuner2 tuner3 playback2 recorder3 tuner4 playback3 12 15';
    const steps = names.split(' ').map((name) => `{ cec: standby ${name} }`);
    const client = cecClient();
    const { fire, clock } = await home(use, { devices: adapter('tv', client), events: `e: { do: [${steps}] }` });
    await fire('e');
    await clock.run(4000);
    const expected = [...'123456789abcf'].map((to) => `tx 1${to}:36`);
    await eventually(() => assert.deepEqual(orders(client), expected));
  });

  it('with several adapters, `device:` picks one, and the other is told nothing', async () => {
    const [first, second] = [cecClient(), cecClient()];
    const { fire, clock } = await home(use, {
      devices: `${adapter('tv', first)}, ${adapter('beamer', second)}`,
      events: 'e: { do: { cec: on tv, device: beamer } }',
    });
    await fire('e');
    await clock.run(1000);
    await eventually(() => assert.deepEqual([orders(first), orders(second)], [[], ['tx 10:04']]));
  });

  it("with no adapter, `active` goes through Kodi's built-in", async () => {
    const { fire, sent } = await home(use, { events: 'e: { do: { cec: active } }' });
    await fire('e');
    await sent('CECActivateSource');
  });

  it('the state of the bus shows in /api/status', async () => {
    const frames = '01:47:54:56 0f:87:08:00:46 0f:84:00:00:00 01:9e:05 41:1b:14 51:7a:94 4f:82:20:00';
    const client = cecClient(...frames.split(' ').map((frame) => `TRAFFIC: [ 1]\t>> ${frame}`));
    const { status } = await home(use, { devices: adapter('tv', client) });
    const state = await eventually(async () => {
      const found = (await status()).state;
      return 'cec.active_source' in found && found;
    });
    const paths = 'tv.name tv.vendor tv.address tv.version playback1.deck audio.volume audio.muted active_source';
    assert.deepEqual(
      paths.split(' ').map((path) => state[`cec.${path}`]),
      ['TV', 'Sony', '0.0.0.0', '1.4', 'still', 20, true, '2.0.0.0'],
    );
  });
});

describe('ir.md', () => {
  const use = stopAfterEach();
  const lirc = (name, { path }) => `${name}: { type: lirc, socket: ${path} }`;

  it('`repeats` and `transmitters` reach lircd', async () => {
    const lircd = await use(sendingLircd());
    const events = 'e: { do: { ir: amp KEY_POWER, repeats: 2, transmitters: [1, 3] } }';
    await (await home(use, { devices: lirc('ir', lircd), events })).fire('e');
    await eventually(() => assert.deepEqual(lircd.commands, ['SET_TRANSMITTERS 1 3', 'SEND_ONCE amp KEY_POWER 2']));
  });

  it('the first device that knows the remote sends, unless `device` names another', async () => {
    const all = [await use(sendingLircd({ fan: [] })), await use(sendingLircd()), await use(sendingLircd())];
    const { fire } = await home(use, {
      devices: all.map((lircd, index) => lirc(`ir${index}`, lircd)).join(', '),
      events: 'e: { do: [{ ir: amp KEY_A }, { ir: amp KEY_B, device: ir2 }] }',
    });
    await fire('e');
    const expected = [[], ['SEND_ONCE amp KEY_A'], ['SEND_ONCE amp KEY_B']];
    await eventually(() =>
      assert.deepEqual(
        all.map(({ commands }) => commands),
        expected,
      ),
    );
  });

  it('`send_path` transmits, from any table of a list, and `variant = "nec2"` repeats the whole frame', async () => {
    const folder = folderWith({ out: '' });
    await use(plugIn(join(folder, 'in')));
    const table = (name) =>
      `[[protocols]]\nname = "${name}"\nprotocol = "nec"\nvariant = "nec2"\n[protocols.scancodes]\n0x70702 = "KEY_POWER"`;
    const { fire, soon } = await home(use, {
      devices: `raw: { type: mode2, path: ${folder}/in, send_path: ${folder}/out, keytable: [a, b] }`,
      files: { a: table('amp'), b: table('samsung') },
      events: 'e: { do: { ir: samsung KEY_POWER, repeats: 1 } }',
    });
    await fire('e');
    const written = () => readFileSync(join(folder, 'out'));
    await soon(() => assert.equal(written().length, 2 * 67 * 4));
    const headers = [0, 1, 67, 68].map((index) => Math.round(written().readUInt32LE(4 * index) / 100));
    assert.deepEqual(headers, [45, 45, 45, 45]);
  });

  it('`audio` records from `capture` at `rate`, and uses the first of its `channels`', async () => {
    const [left, right] = [0x408, 0x409].map((scancode) =>
      asSound([...press({ protocol: 'nec', scancode }, { pause: 50_000 }), -50_000], { rate: 48_000 }),
    );
    const stereo = Int16Array.from([...left].flatMap((sample, index) => [sample, right[index] ?? 0]));
    const arecord = program('echo "$@" > "$0.args"; cat "$0.raw"; exec cat', {
      'program.raw': Buffer.from(stereo.buffer),
    });
    const { sent } = await home(use, {
      devices: `jack: { type: audio, command: ${arecord.path}, capture: "plughw:1", rate: 48000, channels: 2 }`,
      keys: 'keys: { nec_0x408: Info, nec_0x409: Stop }',
    });
    await sent('Info');
    for (const option of ['-D plughw:1', '-r 48000', '-c 2']) assert.ok(arecord.read('args')[0].includes(option));
  });
});
