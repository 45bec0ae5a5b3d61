import assert from 'node:assert/strict';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { command } from '../../support/command.ts';
import { fakeKodi } from '../../support/fake-kodi.ts';
import { plugIn } from '../../support/input-records.ts';
import { disturbed, lircWords, random, UNKNOWN_REMOTES } from '../../support/ir-signals.ts';
import { folderWith } from '../../support/project.ts';
import { eventually, runBridge, stopAfterEach } from '../../support/running.ts';

describe('learn, with a remote of no known protocol', () => {
  const use = stopAfterEach();
  const signal = (key, skew = 0) =>
    lircWords([-4e5, ...disturbed(UNKNOWN_REMOTES.Manchester(key), skew, 20, random(key))]);

  /** Presses these keys in turn, and gives what was said, and what the files then make of `later`. */
  async function teach(keys, later, count) {
    const folder = folderWith({ 'kodi-bridge.yaml': 'devices: { raw: { type: mode2, path: in } }' });
    const receiver = await use(plugIn(join(folder, 'in')));
    const learn = await use(command(folder, ['learn', 'sofa.yaml']));
    for (const [index, key] of [...keys, undefined].entries()) {
      await eventually(() => learn.out.split('] Press').length > index + 1);
      await pause(50);
      await (key === undefined ? learn.child.stdin.write('q\n') : receiver.write(signal(key)));
    }
    const { out } = await learn.exited;
    const kodi = await use(fakeKodi());
    const devices = `devices: { raw: { type: mode2, path: ${folder}/in, keytable: ${folder}/sofa.toml } }`;
    await (await use(runBridge(`kodi: ${kodi.config()}\n${devices}\nkeymaps: ${folder}/sofa.yaml`))).allUp();
    for (const key of later) await receiver.write(signal(key, 80)).then(() => pause(100));
    await eventually(() => kodi.keys.length >= count);
    return [out, kodi.keys];
  }

  it('asks for the first key twice, and refuses one code for two keys', async () => {
    const [out, keys] = await teach([1, 1, 1, 2], [3, 2, 1], 2);
    assert.match(out, /Press Up again\n.*\n.*Press Down\n.* is already Up\.\n.*Press Down\n.*\n.*Press Left\n/);
    assert.deepEqual(keys, ['down', 'up']);
  });

  it('notices a toggle bit, and learns both codes of each key', async () => {
    const [out, keys] = await teach([1, 2, 3, 1, 129, 1, 130, 2], [129, 2, 1, 130], 4);
    assert.match(out, /Those presses all differ.*two codes for each key.*Press Down again/s);
    assert.deepEqual(keys, ['up', 'down', 'up', 'down']);
  });
});
