import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fakeKodi } from '../support/fake-kodi.ts';
import { eventually, runBridge, stopAfterEach } from '../support/running.ts';
import { call, jpeg, webServer } from '../support/web.ts';
import { GET, home, multipart, out, rpcHome } from './support/home.ts';

const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const PAGE = readFileSync('docs/api.md', 'utf8');
const LINK = 'See http://wiki.local/?action=view&title=Bins';

describe('api.md: HTTP', () => {
  const use = stopAfterEach();

  it('`http: false` turns it off', async () => {
    const kodi = await use(fakeKodi());
    const bridge = await use(runBridge(`kodi: { den: ${kodi.config()} }\ndevices: {}\nhttp: false`));
    assert.deepEqual(
      bridge.monitor.links().map(({ name }) => name),
      ['den'],
    );
  });

  it('the page, /healthz and /api/openapi.json need no token, and /metrics does', async () => {
    const { ask } = await home(use, { http: 'token: hunter2', off: 'attic' });
    const answers = await Promise.all(['/', '/healthz', '/api/openapi.json', '/metrics'].map((path) => ask(path, GET)));
    assert.deepEqual(
      answers.map(({ status }) => status),
      [200, 200, 200, 401],
    );
  });

  it("JSON, form and query fields are an event's data", async () => {
    const { ask, broker } = await home(use, { events: `e: { do: ${out('{{a}} {{b}}')} }` });
    await ask('/api/events/e?b=query', { json: { a: 'json' } });
    await ask('/api/events/e?b=query', { headers: FORM, body: 'a=a+form' });
    await ask('/api/events/e?b=query', multipart({ a: 'Tür' }));
    await eventually(() => assert.deepEqual(broker.on('out'), ['json query', 'a form query', 'Tür query']));
  });

  it("an upload is an event's `image`", async () => {
    const { ask, toast } = await rpcHome(use, { events: 'e: { do: { notify: { title: Door, image: "{{image}}" } } }' });
    await ask('/api/events/e', multipart({ photo: jpeg('visitor') }));
    assert.deepEqual((await call((await toast()).image, GET)).bytes, jpeg('visitor'));
  });

  it('a toast takes `duration` and `kodi`', async () => {
    const { ask, kodis } = await rpcHome(use, { kodis: ['den', 'attic'] });
    await ask('/api/notify', { json: { body: 'Hi', duration: '8s', kodi: 'attic' } });
    const shown = (name) => kodis[name].called('GUI.ShowNotification').map(({ displaytime }) => displaytime);
    assert.deepEqual([shown('den'), shown('attic')], [[], [8000]]);
  });

  it('a toast takes a body of text that holds a link', async () => {
    const { ask, toast } = await rpcHome(use);
    const answer = await ask('/api/notify/topic', { headers: { 'content-type': 'text/plain' }, body: LINK });
    assert.equal(answer.status, 200);
    assert.equal((await toast()).message, LINK);
  });

  it("a caller's image may be a data: URL, a URL on a listed host, or one of Kodi's icons", async () => {
    const camera = await use(webServer((_, response) => response.end(jpeg('door'))));
    async function imageFor(image, hosts = '') {
      const { ask, toast } = await rpcHome(use, { config: `pictures: { hosts: [${hosts}] }` });
      assert.equal((await ask('/api/notify', { json: { title: 'Door', image } })).status, 202);
      return (await toast()).image;
    }
    const inline = `data:image/jpeg;base64,${jpeg('door').toString('base64')}`;
    for (const given of [[inline], [camera.url, '127.0.0.1'], [camera.url, `"${camera.host}"`]])
      assert.deepEqual((await call(await imageFor(...given), GET)).bytes, jpeg('door'));
    for (const icon of ['info', 'warning', 'error']) assert.equal(await imageFor(icon), icon);
  });

  it('a host that is listed with its port allows no other port', async () => {
    const camera = await use(webServer((_, response) => response.end(jpeg('door'))));
    const { ask } = await home(use, { config: 'pictures: { hosts: ["127.0.0.1:1"] }' });
    const { status } = await ask('/api/notify', { json: { image: camera.url } });
    assert.deepEqual([status, camera.requests], [403, []]);
  });

  it('a key comes from the device `http`, and takes `remote` and `kodi`', async () => {
    const { ask, kodis, soon } = await home(use, {
      kodis: ['den', 'attic'],
      keys: 'remote: sofa\nkeys: { KEY_UP: "RunScript({{device}},{{remote}})" }',
    });
    await ask('/api/keys/KEY_UP');
    await ask('/api/keys/KEY_UP?remote=sofa&kodi=attic');
    await soon(() => assert.deepEqual([kodis.den.keys, kodis.attic.keys], [['up'], ['RunScript(http,sofa)']]));
  });

  it('a key is held with down, a repeat every 200 ms, and up', async () => {
    const { ask, clock, did } = await home(use, { keys: 'keys: { KEY_OK: { hold: Info, hold_time: 2s } }' });
    await ask('/api/keys/KEY_OK?phase=down');
    for (let held = 0; held < 2000; held += 200) {
      assert.deepEqual(did(), []);
      await clock.run(200);
      await ask('/api/keys/KEY_OK?phase=repeat');
    }
    await ask('/api/keys/KEY_OK?phase=up');
    assert.deepEqual(did(), ['Info']);
  });

  it('openapi.json asks for a repeat as often as the page does', async () => {
    const { bytes } = await (await home(use)).ask('/api/openapi.json', GET);
    assert.equal(/repeat every (\d+) ms/.exec(bytes)[1], /`repeat` every (\d+) ms/.exec(PAGE)[1]);
  });

  it('openapi.json gives every field that a route checks', async () => {
    const { ask } = await home(use);
    const { paths } = (await ask('/api/openapi.json', GET)).json;
    const tried = { '/api/keys/{key}': 'phase kodi trust cause', '/api/notify': 'duration expires via image attach' };
    const missing = [];
    for (const [path, fields] of Object.entries(tried)) {
      for (const field of fields.split(' ')) {
        const { status } = await ask(path.replace('{key}', 'K'), { json: { [field]: 'wrong' } });
        if (status === 400 && !new RegExp(`\\b${field}\\b`).test(JSON.stringify(paths[path]))) missing.push(field);
      }
    }
    assert.deepEqual(missing, []);
  });

  it('every refusal is JSON with an error, and has a status that the page lists', async () => {
    const fails = () => Promise.reject(new Error('Failed.'));
    const { ask } = await home(use, { off: 'attic', answers: { 'AudioLibrary.GetSongs': fails } });
    const answers = await Promise.all([
      ask('/api/keys/K?phase=sideways'),
      ask('/api/nothing'),
      ask('/api/status'),
      ask('/api/notify', multipart({ image: Buffer.from('no picture') })),
      ask('/api/music?q=a', GET),
      ask('/api/music?q=a&kodi=attic', GET),
    ]);
    for (const { json } of answers) assert.deepEqual(Object.keys(json), ['error']);
    assert.deepEqual(
      answers.map(({ status }) => status).filter((status) => !new RegExp(`\\b${status}\\b`).test(PAGE)),
      [],
    );
  });

  it('/api/status gives links, Kodis, events with their buttons, state and counters', async () => {
    const events = 'a: { do: noop }, b: { show: true, do: noop }, c: { show: Film night, do: noop }';
    const found = await (await rpcHome(use, { events, off: 'attic' })).status();
    assert.deepEqual(found.links.map(({ name }) => name).sort(), ['attic', 'den', 'http', 'mqtt']);
    assert.deepEqual(
      [found.kodis.map(({ online }) => online), found.events.map(({ label }) => label)],
      [
        [true, false],
        [null, 'b', 'Film night'],
      ],
    );
    assert.deepEqual([found.state['kodi.den.online'], found.counts.events], [true, 0]);
  });
});

describe('api.md: MQTT', () => {
  const use = stopAfterEach();

  it('logs in, keeps no session, and holds its status under its prefix, with offline as the last will', async () => {
    const { broker, bridge } = await home(use, { mqtt: 'username: kodi, password: "p@ss/%", prefix: flat/den' });
    const will = { topic: 'flat/den/status', payload: 'offline', retain: true };
    assert.deepEqual(broker.logins, [{ clean: true, will, username: 'kodi', password: 'p@ss/%' }]);
    await bridge.stop();
    assert.deepEqual(
      broker.published.filter(({ topic }) => topic === will.topic),
      [{ ...will, payload: 'online' }, will],
    );
  });

  it('reaches a broker at ws://', async () => {
    const { key, sent } = await home(use, { scheme: 'ws' });
    await key('KEY_UP');
    await sent('up');
  });

  const payloads = { text: ['Bins out', 'Bins out'], JSON: [{ body: 'Hi' }, 'Hi'], 'text with a link': [LINK, LINK] };
  for (const [name, [payload, message]] of Object.entries(payloads)) {
    it(`notify takes ${name}`, async () => {
      const { broker, status, toast } = await rpcHome(use);
      await broker.send('kodi-bridge/notify', payload);
      assert.equal((await status()).counts.requests_refused, 0);
      assert.equal((await toast()).message, message);
    });
  }

  it('keys/KEY takes nothing, a phase or JSON, and `key` tells of each gesture', async () => {
    const keys = 'keys: { A: { tap: Up, double: Down, hold: Info }, B: { tap: Up, release: Stop }, C D: Mute }';
    const { key, clock, broker } = await home(use, { keys });
    await key('A');
    await key('A');
    await key('A', 'down');
    await clock.run(600);
    await key('A', 'repeat');
    await key('A', 'up');
    await key('B', { remote: 'sofa' });
    await key('C');
    await key('D');
    const told = (gesture, name, remote = 'mqtt') => ({
      event_type: gesture,
      gesture,
      key: name,
      remote,
      device: 'mqtt',
    });
    assert.deepEqual(
      broker.on('kodi-bridge/key').map((payload) => JSON.parse(payload)),
      [
        told('double', 'A'),
        told('hold', 'A'),
        told('tap', 'B', 'sofa'),
        told('release', 'B', 'sofa'),
        told('sequence', 'C D'),
      ],
    );
  });

  it('ignores a retained command', async () => {
    const { broker, status } = await home(use, { events: 'e: { do: noop }' });
    for (const route of ['notify', 'events/e', 'keys/KEY_UP'])
      await broker.send(`kodi-bridge/${route}`, 'x', { retain: true });
    const { keys, events, toasts_shown, requests_refused } = (await status()).counts;
    assert.deepEqual([keys, events, toasts_shown, requests_refused], [0, 0, 0, 3]);
  });

  it('does not deliver later what it could not publish while the broker was away', async () => {
    const { broker, ask, logged, soon, fire } = await home(use, { events: `e: { do: ${out('{{n}}')} }` });
    broker.client.destroy();
    await logged(/lost the broker|waiting for the broker/);
    await ask('/api/events/e?n=away');
    await soon(() => broker.on('kodi-bridge/status').length > 0 && broker.logins.length === 2 && fire('e', { n: 1 }));
    assert.deepEqual(broker.on('out'), ['1']);
  });
});
