import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createEchoes } from '../../src/devices/ir-echoes.ts';
import { createSender } from '../../src/devices/lirc/sender.ts';
import { createRawSender } from '../../src/devices/mode2/sender.ts';
import { createDecoder } from '../../src/ir/decoder.ts';
import { parseKeyTable } from '../../src/ir/keytable.ts';
import { encode } from '../../src/ir/protocols.ts';
import { fakeClock } from '../support/fake-clock.ts';
import { plugIn } from '../support/input-records.ts';
import { lircWords, press, UNKNOWN_REMOTES } from '../support/ir-signals.ts';
import { folderWith } from '../support/project.ts';
import { eventually, stopAfterEach } from '../support/running.ts';
import { servedBridge } from '../support/served.ts';

const volume = (held) => ({ remote: 'amp', key: 'KEY_VOLUMEUP', held });

async function tapThenHold(clock, send) {
  void send(volume(false));
  await clock.run(400);
  for (let repeat = 0; repeat < 3; repeat++) {
    void send(volume(true));
    await clock.run(100);
  }
  await clock.run(5000);
}

describe('sending IR while a key is held', () => {
  it('through lircd starts once, and stops 200 ms after the last repeat', async () => {
    const [clock, said] = [fakeClock(), []];
    const note = (text) => said.push(`${clock.now()} ${text}`);
    const commands = { run: async (command) => [note(command)] };
    const sendOnDeath = () => (calledOff) => note(`called off ${calledOff}`);
    await tapThenHold(clock, createSender({ clock, commands, echoes: createEchoes(clock), sendOnDeath }).send);
    assert.deepEqual(said, [
      '0 SEND_ONCE amp KEY_VOLUMEUP',
      '400 SEND_START amp KEY_VOLUMEUP',
      '800 SEND_STOP amp KEY_VOLUMEUP',
      '800 called off true',
    ]);
  });

  it('through a lirc device keeps the toggle bit, which the next press flips', async () => {
    const [clock, frames] = [fakeClock(), []];
    const decoder = createDecoder(({ toggle }) => frames.push(`${clock.now()} ${toggle}`));
    async function write(burst) {
      for (const [index, length] of [...burst, 90_000].entries()) decoder[index % 2 ? 'space' : 'pulse'](length);
    }
    const { keys } = parseKeyTable('# table amp, type: RC5\n0x1010 KEY_VOLUMEUP', 'f');
    const { send } = createRawSender({
      name: 'raw',
      keys,
      clock,
      echoes: createEchoes(clock),
      transmitter: () => ({ prepare() {}, write }),
    });
    await tapThenHold(clock, send);
    await Promise.all([send(volume(false)), clock.run(200)]);
    assert.deepEqual(frames, ['0 true', '400 true', '514 true', '628 true', '742 true', '5700 false']);
    await assert.rejects(send({ ...volume(false), key: 'KEY_VOLUMUP' }), /Did you mean "KEY_VOLUMEUP"/);
  });

  it('is an echo until 400 ms after it ends', () => {
    const clock = fakeClock();
    const echoes = createEchoes(clock);
    echoes.sending(volume())();
    clock.advance(399);
    assert.deepEqual([echoes.isEcho(volume()), echoes.isEcho({ ...volume(), remote: 'sofa' })], [true, false]);
    clock.advance(1);
    assert.equal(echoes.isEcho(volume()), false);
  });
});

describe('a mode2 device', () => {
  const use = stopAfterEach();

  it('logs no more than 20 unknown fingerprints in a row', async () => {
    const path = join(folderWith(), 'in');
    const receiver = await use(plugIn(path));
    const { bridge } = await servedBridge(use, { devices: `{ raw: { type: mode2, path: ${path} } }` });
    // One at a time, as a slow machine rightly drops keys that have waited for it.
    const { counts } = bridge.monitor;
    for (let key = 0; counts.keys_unmapped < 50; key++) {
      await receiver.write(lircWords([...UNKNOWN_REMOTES.Manchester(key), -4e5]));
      await eventually(() => counts.keys_unmapped + counts.keys_dropped > key);
    }
    assert.equal(bridge.log.filter((line) => /raw_0x\w+ of remote/.test(line)).length, 20);
  });

  it('decodes keys by its table, sends from it, and names a code that it lacks', async () => {
    const folder = folderWith({ out: '' });
    const receiver = await use(plugIn(join(folder, 'in')));
    const { kodi, bridge } = await servedBridge(use, {
      devices: `{ raw: { type: mode2, path: ${folder}/in, send_path: ${folder}/out, keytable: [sofa, amp] } }`,
      config: 'keymaps: k.yaml',
      files: {
        sofa: '# table sofa, type: SONY\n0x10074 KEY_UP\n0x10015 KEY_POWER',
        amp: '# table amp, type: NEC\n0x408 KEY_POWER',
        'k.yaml': 'remote: sofa\nkeys: { KEY_POWER: { ir: amp KEY_POWER } }',
      },
    });
    const sony = (scancode) => lircWords(press({ protocol: 'sony12', scancode }, { frames: 3, skew: 100 }));
    await receiver.write(sony(0x10074), sony(0x10001), sony(0x10015));
    const sent = Buffer.from(Uint32Array.from(encode({ protocol: 'nec', scancode: 0x408 }).first).buffer);
    await eventually(() => assert.deepEqual([kodi.keys, readFileSync(join(folder, 'out'))], [['up'], sent]));
    assert.match(bridge.log.at(-1), /^raw: sony12_0x10001 of remote "raw" is not mapped/);
  });
});
