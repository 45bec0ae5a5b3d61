import assert from 'node:assert/strict';
import { join } from 'node:path';
import { command } from '../support/command.ts';
import { fakeKodi } from '../support/fake-kodi.ts';
import { jsEvent, plugIn } from '../support/input-records.ts';
import { folderWith } from '../support/project.ts';
import { eventually, stopAfterEach } from '../support/running.ts';

describe('where native code cannot load', () => {
  const use = stopAfterEach();

  async function run(devices) {
    const kodi = await use(fakeKodi());
    const folder = folderWith({
      'kodi-bridge.yaml': `kodi: ${kodi.config()}\nhttp: false\ndevices: { ${devices} pad: { type: joystick, path: js } }`,
    });
    const pad = await use(plugIn(join(folder, 'js')));
    const bridge = await use(command(folder, [], { NODE_OPTIONS: '--no-addons' }));
    await eventually(() => /pad: reading/.test(bridge.out + bridge.err));
    await pad.write(jsEvent(1, 0, 1), jsEvent(1, 0, 0));
    await eventually(() => assert.deepEqual(kodi.keys, ['select']));
    return (bridge.out + bridge.err).match(/koffi cannot load/g)?.length ?? 0;
  }

  it('nothing is said while no device needs it', async () => assert.equal(await run(''), 0));
  it('it is said once, and the rest works', async () =>
    assert.equal(await run('a: { type: evdev, path: /dev/null }, b: { type: mode2, path: /dev/null },'), 1));
});
