import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fillPicture, parsePicture } from '../../src/steps/picture-template.ts';
import { home, out, rpcHome } from '../docs/support/home.ts';
import { eventually, freePort, runBridge, stopAfterEach } from '../support/running.ts';
import { servedBridge } from '../support/served.ts';
import { call, jpeg, webServer } from '../support/web.ts';

describe('events and callers in everyday use', () => {
  const use = stopAfterEach();

  it("the page's button fires an event with a condition on the payload", async () => {
    const { ask } = await home(use, {
      events: 'e: { mqtt: t, when: "ON", do: Stop }, f: { mqtt: t, becomes: "ON", do: Stop }',
    });
    const requests = [{ json: {} }, { body: ' { } ' }, {}, { body: 'OFF' }];
    for (const name of ['e', 'f']) {
      const answers = await Promise.all(requests.map((request) => ask(`/api/events/${name}`, request)));
      assert.deepEqual(
        answers.map(({ json }) => json.outcome),
        ['fired', 'fired', 'fired', 'condition'],
      );
    }
  });

  it('a toast with a slow camera is on disk by the 202, with its picture, and a wait after it is not waited for', async () => {
    const camera = await use(webServer((_, response) => setTimeout(() => response.end(jpeg('face')), 700)));
    // Compiling this on the way would count as the camera's time.
    await import('../../src/base/net/http-client.ts');
    const [port, closed] = [await freePort(), await freePort()];
    const bridge = await use(
      runBridge(`kodi: { rpc_port: ${closed}, event_port: ${closed} }\ndevices: {}\nhttp: { listen: ${port} }
events: { bell: { do: [{ playback: pause }, { event: ring }, { wait: 1h }] }, ring: { do: { notify: { image: "${camera.url}" } } } }`),
    );
    await eventually(() => call(`http://127.0.0.1:${port}/healthz`, { method: 'GET' }));
    assert.equal((await call(`http://127.0.0.1:${port}/api/events/bell`)).status, 202);
    assert.match(readFileSync(join(bridge.folder, 'state/outbox/1.toast'), 'latin1'), /face$/);
  });

  it('a toast via rpc to a Kodi with no JSON-RPC goes by the EventServer', async () => {
    const { broker, kodi, soon } = await home(use);
    await broker.send('kodi-bridge/notify', { message: 'first', via: 'rpc', expires: '1h' });
    await soon(() => kodi.datagrams.some((datagram) => datagram.includes('first')));
  });

  for (const [name, step] of Object.entries({
    request: (port) => `{ request: { url: "http://127.0.0.1:${port}/api/keys/KEY_A", method: POST } }`,
    publish: () => '{ publish: { topic: kodi-bridge/keys/KEY_A } }',
  })) {
    for (const [loop, binding] of [
      ['an event', () => '{ event: e }'],
      ['a key', (port) => `[Stop, ${step(port)}]`],
    ]) {
      it(`${loop} whose ${name} presses the key that set it off runs once`, async () => {
        const port = await freePort();
        const { key, bridge, kodi, broker } = await home(use, {
          port,
          keys: `keys: { KEY_A: ${binding(port)} }`,
          events: `e: { do: [Stop, ${step(port)}] }`,
        });
        await key('KEY_A');
        await eventually(() => assert.match(bridge.log.join(), /KEY_A is skipped/));
        await broker.send('kodi-bridge/keys/KEY_ODD');
        assert.deepEqual(kodi.keys, ['Stop']);
      });
    }
  }

  it('a dry run changes nothing in Kodi, whatever route is called', async () => {
    const told = [];
    const { kodi, ask } = await servedBridge(use, { options: { dryRun: (_origin, steps) => told.push(steps) } });
    for (const path of [
      'player/add?song=1',
      'player/skip?position=0',
      'player/remove?position=0',
      'text?text=a',
      'notify?title=a',
    ])
      assert.equal((await ask(`/api/${path}`)).status, 202);
    assert.deepEqual(
      [told.length, kodi.datagrams, kodi.calls.filter(({ method }) => !/\.Get/.test(method))],
      [5, [], []],
    );
  });

  for (const method of ['DELETE', 'GET', 'PUT']) {
    it(`a request with the method ${method} has its body read`, async () => {
      const server = await use(webServer((_, response) => response.end()));
      const { fire } = await home(use, {
        events: `e: { do: { request: { url: "${server.url}", method: ${method}, body: é } } }`,
      });
      await fire('e');
      await eventually(() =>
        assert.deepEqual(
          server.requests.map(({ body }) => body),
          ['é'],
        ),
      );
    });
  }

  it('a message of over 5 MB still fires its event, and is never a command', async () => {
    const { broker, kodi, status, soon } = await home(use, { events: `e: { mqtt: cam, do: ${out('seen')} }` });
    for (const topic of ['kodi-bridge/keys/KEY_OK', 'cam']) await broker.send(topic, Buffer.alloc(6e6));
    await soon(() => assert.deepEqual(broker.on('out'), ['seen']));
    assert.deepEqual([kodi.keys, (await status()).counts.requests_refused, broker.logins.length], [[], 1, 1]);
  });

  it('a toast that Kodi answers after 12 s is sent once', async () => {
    const frozen = [];
    const wait = () =>
      frozen.length > 0 || house.toasts().length > 0 ? new Promise((give) => frozen.push(give)) : 'OK';
    const house = await rpcHome(use, { answers: { 'GUI.ShowNotification': wait, 'JSONRPC.Ping': wait } });
    await house.broker.send('kodi-bridge/notify', 'Ring');
    await house.toast();
    await house.clock.run(12_000);
    for (const give of frozen) give('OK');
    await house.soon(async () => assert.equal((await house.status()).counts.toasts_shown, 1));
    assert.equal(house.toasts().length, 1);
  });
});

describe('values and secrets in URLs', () => {
  const use = stopAfterEach();

  for (const password of ['50%off', 'a#b', '12/3?x', 'p@ss:word', 'a\\b', '%']) {
    it(`the broker gets the password ${password} from mqtt.url`, async () => {
      const { broker } = await home(use, { login: `me:${password}@` });
      assert.deepEqual([broker.logins[0].username, broker.logins[0].password], ['me', password]);
    });
  }

  const data = { cam: 'cam.local:81', who: 'Tom&Ann #2', evil: 'a@b/', path: '/api/camera?token=1' };
  const filled = (template) => fillPicture(parsePicture(template, String), data).url;
  for (const [template, url] of Object.entries({
    'http://{{cam}}/s?who={{who}}': 'http://cam.local:81/s?who=Tom%26Ann%20%232',
    'http://{{cam}}/{{who}}.jpg': 'http://cam.local:81/Tom%26Ann%20%232.jpg',
    'http://me:{{evil}}@cam/s': 'http://me:a%40b%2F@cam/s',
    'http://me:a#b/c@cam/s?who={{who}}': 'http://me:a%23b%2Fc@cam/s?who=Tom%26Ann%20%232',
    'http://cam:81/s?mail=a@b': 'http://cam:81/s?mail=a@b',
    'http://me:pw@cam/s?mail=a@b': 'http://me:pw@cam/s?mail=a@b',
    'http://ha.local:8123{{path}}': 'http://ha.local:8123/api/camera?token=1',
  }))
    it(`${template} is filled as ${url}`, () => assert.equal(filled(template), url));

  it('a value that is more than a host cannot stand for one', () =>
    assert.throws(() => filled('http://{{evil}}/s'), /cannot be the host/));

  it("a URL in an rpc step's parameters is encoded", async () => {
    const { fire, kodi, soon } = await rpcHome(use, {
      events: 'e: { do: { rpc: Player.Open, params: { item: { file: "plugin://a/?q={{who}}" } } } }',
    });
    await fire('e', data);
    await soon(() =>
      assert.deepEqual(kodi.called('Player.Open'), [{ item: { file: 'plugin://a/?q=Tom%26Ann%20%232' } }]),
    );
  });
});
