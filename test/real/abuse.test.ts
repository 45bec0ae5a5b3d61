import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as pause } from 'node:timers/promises';
import { fakeKodi } from '../support/fake-kodi.ts';
import { fakeLircd } from '../support/fake-lircd.ts';
import { random } from '../support/ir-signals.ts';
import { folderWith } from '../support/project.ts';
import { eventually, stopAfterEach } from '../support/running.ts';
import { call, jpeg } from '../support/web.ts';
import { installation, MAIN, realBridge } from './peers/bridge.ts';
import { needing } from './peers/installed.ts';
import { realKodi } from './peers/kodi.ts';
import { realMosquitto } from './peers/mosquitto.ts';
import { launch } from './peers/process.ts';

const API = 'http://127.0.0.1:8977/api';
const NAMES = ['up', 'down', 'left', 'right'];
const keyOf = (name) => `KEY_${name.toUpperCase()}`;

needing('kodi').describe('real Kodi under abuse', () => {
  const use = stopAfterEach();
  let kodi;
  before(async () => {
    kodi = await realKodi();
  });
  after(() => kodi.stop());

  async function room(port = 9777) {
    const lircd = await use(fakeLircd());
    const bridge = await use(
      realBridge(
        `kodi: { event_port: ${port} }\ndevices: { ir: { type: lirc, socket: ${lircd.path} } }`,
        {},
        /to lircd/,
        /connected to Kodi/,
        /http: /,
      ),
    );
    await use({ stop: () => bridge.stop('SIGTERM') });
    return lircd;
  }

  it('no key repeats on when 10% of datagrams are dropped, 10% doubled and 10% reordered', async () => {
    const next = random(5);
    const relay = createSocket('udp4').bind(9700, '127.0.0.1');
    await use({ stop: () => relay.close() });
    relay.on('message', (datagram) => {
      const forward = () => relay.send(datagram, 9777, '127.0.0.1');
      const fate = next();
      if (fate >= 0.2) forward();
      else if (fate >= 0.1) setTimeout(forward, 5 + next() * 60);
      if (fate >= 0.9) forward();
    });
    const lircd = await room(9700);
    let acted = 0;
    const rounds = Number(process.env.LOSSY_ROUNDS ?? 6);
    for (let round = 0; round < rounds; round++) {
      lircd.press(...[...NAMES, 'red', 'green', 'yellow', 'blue'].map(keyOf));
      await pause(1000);
      acted += kodi.actions.splice(0).length;
      await pause(300);
      assert.deepEqual(kodi.actions, []);
    }
    assert.ok(acted >= rounds * 8 * 0.7, `${acted} acted`);
  });

  it('a flood of 20,000 keys passes its first 200, counts the rest, and then obeys the remote', async () => {
    const lircd = await room();
    const names = Array.from({ length: 20_000 }, (_, index) => NAMES[index % 4]);
    const startedAt = performance.now();
    lircd.press(...names.map(keyOf));
    await pause(2000);
    lircd.press('KEY_RED');
    await eventually(() => kodi.actions.includes('red'), 40_000);
    console.log(`      obeyed again ${Math.round(performance.now() - startedAt)} ms after the flood began`);
    const { counts } = (await call(`${API}/status`, { method: 'GET' })).json;
    assert.deepEqual(kodi.actions.slice(0, 200), names.slice(0, 200));
    assert.ok(counts.keys_dropped > 19_000 && counts.keys === 20_001, JSON.stringify(counts));
  });
});

describe('limits, under a cap on memory', () => {
  const use = stopAfterEach();
  const endless = () => Readable.from(Array(3200).fill(Buffer.alloc(65_536, 'x')));
  const capped = { NODE_OPTIONS: '--max-old-space-size=48' };

  needing('mosquitto').it(
    '200 MB with no end, from lircd or over HTTP, and a huge MQTT message, are refused, and keys go on',
    async () => {
      const [sink, broker] = [await use(fakeKodi()), await use(realMosquitto())];
      const socket = join(folderWith(), 'lircd');
      const server = createServer().listen(socket);
      const config = `kodi: ${sink.config()}\nmqtt: { url: "${broker.url}" }\ndevices: { ir: { type: lirc, socket: ${socket} } }`;
      const bridge = await use(installation(config, {}, capped).start());
      const [lircd] = await once(server, 'connection');
      await pipeline(endless(), lircd, { end: false });
      await bridge.printed(/connected to the broker/);

      const upload = request(`${API}/notify`, { method: 'POST' });
      pipeline(endless(), upload).catch(() => {});
      assert.equal((await once(upload, 'response'))[0].statusCode, 413);
      upload.destroy();
      await broker.publish(
        'kodi-bridge/notify',
        undefined,
        '-f',
        join(folderWith({ huge: Buffer.alloc(1e8) }), 'huge'),
      );
      await bridge.printed(/a message of over 5 MB on kodi-bridge\/notify/);
      await broker.publish('kodi-bridge/keys/KEY_DOWN', '');
      await eventually(() => assert.deepEqual(sink.keys.splice(0), ['down']));
      assert.doesNotMatch(bridge.output, /lost the broker/);

      lircd.write('\n0000000000000001 00 KEY_UP sofa\n');
      await eventually(() => assert.deepEqual(sink.keys, ['up']));
      assert.equal(bridge.output.match(/skipping a line/g).length, 1);
      const peak = Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${bridge.child.pid}/status`, 'utf8'))[1]) / 1024;
      assert.ok(peak < 150, `${peak} MiB`);
      server.close();
    },
  );

  const aliases = [
    'a0: &a0 [x]',
    ...Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`),
  ].join('\n');
  const files = {
    'too large': ' '.repeat(3e6),
    'an alias bomb': aliases,
    'endless YAML nesting': '['.repeat(2e6),
    'endless XML nesting': '<a>'.repeat(6e5),
  };
  for (const [name, content] of Object.entries(files)) {
    it(`a keymap that is ${name} is refused`, async () => {
      const { status, output } = await installation('keymaps: k', { k: content }, capped).command('check');
      assert.equal(status, 2, output.slice(0, 300));
      assert.match(output, /limit of 2 MB|more than 2 MB|more than 32 levels/);
    });
  }

  for (const [options, why] of [
    ['size=4k', 'the disk is full'],
    ['ro', 'the file system is read-only'],
  ]) {
    needing('mount').it(`when ${why}, toasts wait in memory, and the log says so once`, async () => {
      const state = folderWith();
      const script = `mount -t tmpfs -o ${options} none "$STATE_DIRECTORY" && exec "$@"`;
      const run = { cwd: installation('devices: {}').folder, env: { STATE_DIRECTORY: state } };
      const bridge = await use(launch('unshare', ['-m', 'sh', '-c', script, 'sh', process.execPath, MAIN], run));
      await bridge.printed(/http: listening/);
      for (const title of ['a', 'b'])
        assert.equal(
          (await call(`${API}/notify?duration=1s&title=${title}`, { body: jpeg('x'.repeat(9000)) })).status,
          202,
        );
      const sink = await use(fakeKodi({ rpcPort: 9090 }));
      await eventually(() =>
        assert.deepEqual(
          sink.called('GUI.ShowNotification').map(({ title }) => title),
          ['a', 'b'],
        ),
      );
      assert.equal(bridge.output.split(why).length, 2, bridge.output);
    });
  }
});
