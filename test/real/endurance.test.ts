import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { fakeClock } from '../support/fake-clock.ts';
import { fakeKodi } from '../support/fake-kodi.ts';
import { fakeLircd } from '../support/fake-lircd.ts';
import { eventually, runBridge, stopAfterEach } from '../support/running.ts';
import { needing } from './peers/installed.ts';
import { realMosquitto } from './peers/mosquitto.ts';
import { launch } from './peers/process.ts';

const KEYS = Number(process.env.SOAK_KEYS ?? 20_000);
const BATCH = 100;
const KEYMAP = `keys:
  KEY_A: { tap: Info, hold: Stop }
  KEY_B: { layer: enter brief }
  /KEY_N(\\d+)/: RunScript(a,{{1}})
layers: { brief: { timeout: 1s, keys: { KEY_UP: Back } } }`;

needing('mosquitto').describe('a long life', () => {
  const use = stopAfterEach();

  // The sockets are real. The clock is not, or the bridge would rightly drop most of this as a flood.
  it(`${KEYS} keys and ${KEYS / 10} events leave heap, descriptors and timers level`, async function () {
    this.timeout(60_000 + KEYS);
    setFlagsFromString('--expose-gc');
    const [kodi, lircd, broker] = await Promise.all([fakeKodi(), fakeLircd(), realMosquitto()].map(use));
    const clock = fakeClock();
    const config = `kodi: ${kodi.config()}\nkeymaps: k.yaml\nhttp: { listen: 8977 }\nmqtt: { url: "${broker.url}" }
devices: { ir: { type: lirc, socket: ${lircd.path} } }
events:
  door: { mqtt: door, do: [{ publish: { topic: "seen/{{n}}" } }, { wait: 1s }, { rpc: JSONRPC.Ping }] }
  bell: { do: { notify: { message: "{{n}}", duration: 1500ms } } }`;
    const bridge = await use(runBridge(config, { 'k.yaml': KEYMAP }, { clock }));
    await bridge.allUp();
    const publisher = await use(launch('mosquitto_pub', ['-h', '127.0.0.1', '-t', 'door', '-l']));
    const agent = new Agent({ keepAlive: true, maxSockets: 10 });
    const post = (name, n) =>
      request(`http://127.0.0.1:8977/api/events/${name}?n=${n}`, { method: 'POST', agent }, (answer) => answer.resume())
        .on('error', () => {})
        .end();
    const { counts } = bridge.monitor;
    let sent = 0;

    async function live(keys) {
      for (const end = sent + keys; sent < end; sent += BATCH) {
        // Names that never come back try every cache and every "log this once".
        const kinds = (n) => [
          'KEY_A',
          'KEY_B',
          `KEY_N${n}`,
          `KEY_ODD${n}`,
          'KEY_UP',
          'KEY_DOWN',
          'KEY_LEFT',
          'KEY_RIGHT',
          'KEY_OK',
          'KEY_BACK',
        ];
        lircd.press(...Array.from({ length: BATCH / 10 }, (_, n) => kinds(sent + n)).flat());
        for (let n = 0; n < 5; n++) publisher.child.stdin.write(`{"n":${sent + n}}\n`);
        for (let n = 0; n < 5; n++) post(n === 4 ? 'bell' : 'door', sent + n);
        const total = sent + BATCH;
        // The last key of a batch has no gesture, so none of them waits for the clock.
        while (counts.keys + counts.keys_unmapped < total || counts.events < total / 10) await clock.run(0);
        // In small steps, so that Kodi's answers get in between.
        for (let step = 0; step < 250; step++) await clock.run(50);
        for (const list of [kodi.keys, kodi.datagrams, kodi.calls, bridge.log]) list.length = 0;
      }
      await eventually(async () => {
        await clock.run(500);
        return bridge.monitor.links().every(({ state }) => state === 'up');
      });
      await clock.run(60_000);
      runInNewContext('gc')();
      return {
        heap: process.memoryUsage().heapUsed / 2 ** 20,
        descriptors: readdirSync('/dev/fd').length,
        timers: clock.pending,
      };
    }

    const warm = await live(Math.max(KEYS / 10, 10_000));
    const last = await live(KEYS - sent);
    console.log(`      ${JSON.stringify({ warm, last, counts })}`);
    assert.deepEqual([counts.keys + counts.keys_unmapped, counts.events, counts.keys_dropped], [KEYS, KEYS / 10, 0]);
    assert.ok(last.heap < warm.heap + 3 && last.descriptors <= warm.descriptors + 1 && last.timers <= warm.timers + 1);
  });
});
