import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { installation } from '../real/peers/bridge.ts';
import { load } from '../support/project.ts';
import { eventually, stopAfterEach } from '../support/running.ts';
import { cecClient, rpcHome } from './support/home.ts';

describe('doorbell.md', () => {
  const use = stopAfterEach();

  it('with the TV off, its Kodi keeps the screensaver, and another Kodi does not', async () => {
    const { path } = cecClient('TRAFFIC: [ 2]\t>> 01:90:01');
    const { ask, kodis, status } = await rpcHome(use, {
      kodis: ['den', 'attic'],
      devices: `tv: { type: cec, command: ${path} }`,
    });
    await eventually(async () => (await status()).state['cec.tv.power'] === 'standby');
    await ask('/api/notify?message=Laundry');
    const calls = (method) => Object.values(kodis).map((kodi) => kodi.called(method).length);
    assert.deepEqual(
      [calls('GUI.ShowNotification'), calls('Input.ExecuteAction')],
      [
        [1, 1],
        [0, 1],
      ],
    );
  });

  it('a screen that has never answered over CEC is still woken', async () => {
    const { ask, clock, kodis, status } = await rpcHome(use, {
      kodis: ['den'],
      devices: `tv: { type: cec, command: ${cecClient().path} }`,
    });
    await eventually(async () => {
      await clock.run(1000);
      return (await status()).state?.['cec.tv.power'] === 'standby';
    });
    await ask('/api/notify?message=Ring');
    assert.equal(kodis.den.called('Input.ExecuteAction').length, 1);
  });

  it('an rtsp:// picture gets advice', () =>
    assert.match(
      load('events: { e: { do: { notify: { image: "rtsp://me:pw@cam/1" } } } }').messages[0],
      /^config.yaml:1:39: .*snapshot or MJPEG URL/,
    ));

  it('a URL with no http:// gets a warning', () => {
    const messagesOf = (image) => load(`events: { e: { do: { notify: { image: "${image}" } } } }`).messages.join();
    for (const image of ['10.0.0.2/a.jpg', 'me:pw@cam.local/a', 'cam:81/a'])
      assert.match(messagesOf(image), /warning: this is read as a file/);
    assert.equal(messagesOf('pictures.d/a.jpg'), '');
  });

  it('`addon` writes a zip that Kodi can install, and writes over nothing but a zip', async () => {
    const { folder, command } = installation('');
    assert.equal((await command('addon', 'kodi-bridge.yaml')).status, 2);
    assert.equal((await command('addon', 'a.zip')).status, 0);
    const names = Object.keys(unzipSync(readFileSync(join(folder, 'a.zip'))));
    assert.ok(
      names.includes('service.kodi-bridge/addon.xml') && names.every((name) => name.startsWith('service.kodi-bridge/')),
    );
  });
});
