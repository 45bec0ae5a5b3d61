import assert from 'node:assert/strict';
import { fakeKodi } from '../support/fake-kodi.ts';
import { eventually, stopAfterEach } from '../support/running.ts';
import { realBridge } from './peers/bridge.ts';
import { cecBus } from './peers/cec.ts';
import { needing } from './peers/installed.ts';
import { realKodi } from './peers/kodi.ts';
import { realLircd } from './peers/lircd.ts';
import { launch } from './peers/process.ts';

describe('real peers that come and go', () => {
  const use = stopAfterEach();

  needing('kodi', 'lircd', 'cec-client').it(
    'Kodi, lircd and the adapter can start after the bridge, and each can restart',
    async () => {
      const [kodi, lircd, bus] = await Promise.all(
        [realKodi({ start: false }), realLircd({ start: false }), cecBus()].map(use),
      );
      bus.put('unplug');
      const config = `devices: { ir: { type: lirc, socket: ${lircd.socket} }, tv: { type: cec, adapter: ${bus.adapter} } }`;
      const bridge = await use(realBridge(config, {}, /waiting for Kodi/, /waiting for lircd/, /tv: waiting for/));

      for (const round of [1, 2]) {
        bus.put('plug');
        await lircd.start();
        await bridge.printed(/connected to lircd/, round);
        await lircd.simulate('KEY_GREEN');
        await kodi.start();
        await lircd.press('KEY_RED');
        assert.deepEqual(await kodi.acted(1), ['red']);
        await bridge.printed(/tv: ready/, round, 30_000);
        bus.put('01:44:01', '01:45', '04:44:02', '04:45', '01:8a:91', '01:44:00', '01:44:00', '01:8b');
        assert.deepEqual(await kodi.acted(3), ['up', 'back', 'select']);
        if (round === 2) break;
        bus.put('unplug');
        await Promise.all([kodi.kill(), lircd.kill()]);
      }

      assert.equal(await bridge.stop('SIGTERM'), 0);
      assert.deepEqual(bus.clients(), []);
      // Image view on, text view on, standby, active source and key presses.
      assert.deepEqual(
        bus.sent().filter((frame) => /^..:(04|0d|36|82|44)/.test(frame)),
        [],
      );
    },
  );

  needing('python3').it(
    'a connection to lircd that is left half-open is found, logged once, and made again',
    async () => {
      const sink = await use(fakeKodi());
      await use(launch('python3', ['test/real/peers/power-cut.py', '8765']));
      const config = `kodi: ${sink.config()}\ndevices: { ir: { type: lirc, host: 127.0.0.1, port: 8765 } }`;
      const bridge = await use(realBridge(config, {}, /connected to lircd/));
      await eventually(() => assert.deepEqual(sink.keys, ['up']), 30_000);
      await bridge.printed(/connected to lircd/, 2);
      const [, between] = bridge.output.split('connected to lircd');
      assert.equal(between.match(/warning: ir: .*the connection was reset/g).length, 1, bridge.output);
    },
  );

  needing('cec-client').it('a busy adapter is one log line, and a killed bridge lets go of it', async () => {
    const bus = await use(cecBus());
    const config = `devices: { tv: { type: cec, adapter: ${bus.adapter} } }`;
    const first = await use(realBridge(config, {}, /tv: ready/));
    const [held] = bus.clients();
    const second = await use(realBridge(config, {}, /is in use. If Kodi runs here/));
    await first.stop('SIGKILL');
    await eventually(() => !bus.clients().includes(held));
    await second.printed(/tv: ready/);
    assert.equal(second.output.match(/ tv: /g).length, 2, second.output);
  });
});
