import assert from 'node:assert/strict';
import { fakeKodi } from '../support/fake-kodi.ts';
import { fakeLircd } from '../support/fake-lircd.ts';
import { eventually, runBridge, stopAfterEach } from '../support/running.ts';

describe('keys through the bridge', () => {
  const use = stopAfterEach();
  const config = (kodi, lircd) =>
    `kodi: { den: ${kodi.config()} }\ndevices: { ir: { type: lirc, socket: ${lircd.path} } }\nkeymaps: k.yaml`;

  async function started(keymap, options = {}) {
    const kodi = await use(fakeKodi());
    const lircd = await use(fakeLircd());
    const bridge = await use(runBridge(config(kodi, lircd), { 'k.yaml': keymap }, options));
    await bridge.allUp();
    return { kodi, lircd, bridge };
  }

  it('logs an unmapped key once, with the line to add', async () => {
    const { kodi, lircd, bridge } = await started('');
    lircd.press('KEY_ODD', 'KEY_UP', 'KEY_ODD', 'KEY_DOWN');
    await eventually(() => assert.deepEqual(kodi.keys, ['up', 'down']));
    assert.deepEqual(bridge.log.slice(2), [
      'ir: KEY_ODD of remote "sofa" is not mapped. To use it, add this line under keys: in a keymap:  KEY_ODD: { button: select }',
    ]);
  });

  it('shows a keymap that names another remote than the socket does, in the log and the monitor', async () => {
    const { lircd, bridge } = await started('remote: myremote\nkeys: { KEY_UP: Back, KEY_ODD: Stop }');
    const hints = [];
    bridge.monitor.listen(({ type, hint }) => type === 'key' && hints.push(hint));
    lircd.press('KEY_UP', 'KEY_ODD');
    const hint = 'A keymap binds it for remote "myremote", but it came from "sofa".';
    await eventually(() => assert.deepEqual(hints, [hint, hint]));
    assert.equal(bridge.log.filter((line) => line.endsWith(hint)).length, 2);
  });

  it('sends nothing in a dry run', async () => {
    const logged = [];
    const { kodi, lircd } = await started('keys: { KEY_UP: [Back, Stop] }', { dryRun: (...run) => logged.push(run) });
    lircd.press('KEY_UP');
    await eventually(() => assert.deepEqual(logged, [['ir', 'Back; Stop']]));
    assert.deepEqual(kodi.datagrams, []);
  });

  it('connects to a lircd that starts late or restarts, and loses no key to a Kodi that was away', async () => {
    const [kodi, lircd] = [await fakeKodi(), await fakeLircd()];
    await Promise.all([kodi.stop(), lircd.stop()]);
    const bridge = await use(runBridge(config(kodi, lircd), { 'k.yaml': '' }));
    const late = await fakeLircd({ path: lircd.path });
    await eventually(() => late.connections === 1);
    late.press('KEY_DOWN');
    await eventually(() => bridge.monitor.counts.keys === 1);
    await late.stop();
    const back = await use(fakeKodi(kodi));
    const restarted = await use(fakeLircd({ path: lircd.path }));
    await eventually(() => restarted.connections === 1);
    restarted.press('KEY_UP');
    await eventually(() => assert.deepEqual(back.keys, ['up']));
  });

  it("gives each device's keys to its own Kodi, found by name or address", async () => {
    const [den, bed, one, two] = await Promise.all([fakeKodi(), fakeKodi(), fakeLircd(), fakeLircd()].map(use));
    const bridge = await use(
      runBridge(`
        kodi: { den: ${den.config()}, bed: { host: localhost, event_port: ${bed.eventPort}, rpc_port: false } }
        devices: { a: { type: lirc, socket: ${one.path} }, b: { type: lirc, socket: ${two.path}, kodi: bed } }`),
    );
    await bridge.allUp();
    one.press('KEY_UP');
    two.press('KEY_UP', 'KEY_LEFT');
    await eventually(() => assert.deepEqual([den.keys, bed.keys], [['up'], ['up', 'left']]));
  });
});
