import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { HTTP_RATE } from '../../../src/api/http/server.ts';
import { systemClock } from '../../../src/base/clock.ts';
import { eventually, stopAfterEach } from '../../support/running.ts';
import { servedBridge } from '../../support/served.ts';
import { call, jpeg, webServer } from '../../support/web.ts';

const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const GET = { method: 'GET' };
const BELL = 'events: { bell: { do: "Notification(Door,{{who}})" } }';

describe('POST /api/notify', () => {
  const use = stopAfterEach();
  const upload = Buffer.concat([
    Buffer.from(
      '--b\r\nContent-Disposition: form-data; name="title"\r\n\r\nTür\r\n--b\r\nContent-Disposition: form-data; name="message"\r\n\r\nopen\r\n',
    ),
    Buffer.from('--b\r\nContent-Disposition: form-data; name="image"; filename="a.jpg"\r\n\r\n'),
    jpeg('visitor'),
    Buffer.from('\r\n--b--\r\n'),
  ]);
  const senders = {
    JSON: ['', { json: { title: 'Tür', message: 'open' } }],
    'JSON through curl -d': ['', { headers: FORM, body: '{"title":"Tür","message":"open"}' }],
    'a form': ['', { headers: FORM, body: 'title=T%C3%BCr&message=open' }],
    'a query': ['?title=T%C3%BCr&message=open', {}],
    'ntfy through curl': [
      '/topic',
      { headers: { ...FORM, title: Buffer.from('Tür').toString('latin1') }, body: Buffer.from('open') },
    ],
    'ntfy with an encoded title': ['', { headers: { 'x-title': '=?UTF-8?B?VMO8cg==?=' }, body: 'open' }],
    'ntfy with an attachment': [
      '',
      { method: 'PUT', headers: { title: '=?utf-8?q?T=C3=BCr?=', message: 'open' }, body: jpeg('visitor') },
      true,
    ],
    Gotify: ['/message', { json: { title: 'Tür', message: 'open', priority: 5 } }],
    "Apprise's API": ['', { json: { title: 'Tür', body: 'open', type: 'info' } }],
    "Apprise's json://": [
      '',
      {
        json: {
          title: 'Tür',
          message: 'open',
          attachments: [{ base64: jpeg('visitor').toString('base64'), mimetype: 'image/jpeg' }],
        },
      },
      true,
    ],
    'an upload': ['', { headers: { 'content-type': 'multipart/form-data; boundary=b' }, body: upload }, true],
  };
  for (const [name, [path, request, hasPicture]] of Object.entries(senders)) {
    it(`takes ${name}`, async () => {
      const { ask, kodi } = await servedBridge(use);
      assert.equal((await ask(`/api/notify${path}`, request)).status, path.startsWith('/') ? 200 : 202);
      const { title, message, image } = await eventually(() => kodi.called('GUI.ShowNotification')[0] ?? false);
      assert.deepEqual(
        [title, message, image && (await call(image, GET)).bytes],
        ['Tür', 'open', hasPicture && jpeg('visitor')],
      );
    });
  }

  it('says what is wrong with a request, and shows nothing', async () => {
    const { ask, kodi, bridge } = await servedBridge(use, { files: { 'private.jpg': jpeg('private') } });
    const camera = await use(webServer((_, response) => response.end(jpeg('x'))));
    const file = join(bridge.folder, 'private.jpg');
    const cases = [
      [{ json: { do: ['Quit'] } }, 400, /needs a title or a message/],
      [{ json: { message: 'a', duration: 5 } }, 400, /^duration: "5" needs a unit/],
      [{ json: { message: 'a', kodi: 'dem' } }, 400, /Did you mean "den"/],
      [{ headers: { 'content-type': 'application/json' }, body: '{' }, 400, /not valid JSON/],
      ...[file, `file://${file}`, 'special://home/a.jpg', 'mqtt:a'].map((image) => [
        { json: { image } },
        400,
        /image must be/,
      ]),
      [{ json: { image: camera.url } }, 403, /pictures.hosts/],
      [{ headers: { 'content-length': 2e8 } }, 413, /limit of 5 MB/],
      [{ json: { message: 'a'.repeat(1.1e6) }, headers: { 'transfer-encoding': 'chunked' } }, 413, /limit of 1 MB/],
    ];
    for (const [request, status, message] of cases) {
      const answer = await ask('/api/notify', request);
      assert.equal(answer.status, status, answer.json.error);
      assert.match(answer.json.error, message);
    }
    assert.deepEqual([kodi.called('GUI.ShowNotification'), camera.requests], [[], []]);
  });
});

describe('the HTTP server', () => {
  const use = stopAfterEach();
  const statuses = (answers) => Promise.all(answers).then((all) => all.map(({ status }) => status));

  it('fires events with their data, presses keys, and tells its status', async () => {
    const { ask, kodi } = await servedBridge(use, { config: BELL });
    assert.deepEqual((await ask('/api/events/bell', { json: { who: 'a,b)' } })).json, {
      accepted: true,
      outcome: 'fired',
    });
    await ask('/api/events/Bell?who=post');
    await ask('/api/keys/KEY_UP');
    await eventually(() => assert.deepEqual(kodi.keys, ['Notification(Door,"a,b)")', 'Notification(Door,post)', 'up']));
    assert.deepEqual((await ask('/api/events/bel')).json, { error: 'unknown event "bel". Did you mean "bell"?' });
    const { kodis, counts, state } = (await ask('/api/status', GET)).json;
    assert.deepEqual([kodis[0].online, counts.events, state['kodi.den.playback']], [true, 2, 'stopped']);
  });

  it('with no token, refuses other sites, other names for itself, and GET triggers', async () => {
    const { ask, kodi, base } = await servedBridge(use, { config: BELL });
    const from = (headers) => ask('/api/events/bell', { headers });
    const refused = [
      from({ origin: 'http://other.example' }),
      from({ origin: 'null' }),
      from({ host: 'other.example' }),
      from({ 'sec-fetch-site': 'cross-site' }),
    ];
    assert.deepEqual(
      await statuses([...refused, ask('/api/events/bell', GET), ask('/api/events/bell', { method: 'HEAD' })]),
      [403, 403, 403, 403, 403, 405],
    );
    assert.deepEqual(kodi.keys, []);
    assert.equal((await from({ origin: base })).status, 202);
  });

  it('with a token, wants it everywhere but at /healthz, and keeps it out of the log and the data', async () => {
    const { ask, bridge, kodi } = await servedBridge(use, {
      token: 'hunter2',
      config: 'events: { bell: { do: "Run(a{{token}})" } }',
    });
    const bad = [ask('/api/events/bell'), ask('/api/events/bell?token=hunter'), ask('/api/status', GET)];
    const good = [
      { authorization: 'Bearer hunter2' },
      { authorization: `Basic ${btoa('x:hunter2')}` },
      { 'x-gotify-key': 'hunter2' },
    ];
    assert.deepEqual(await statuses([...bad, ask('/healthz', GET)]), [401, 401, 401, 200]);
    const fired = [
      ask('/api/events/bell?token=hunter2', GET),
      ...good.map((headers) => ask('/api/events/bell', { headers })),
    ];
    assert.deepEqual(await statuses(fired), [202, 202, 202, 202]);
    await eventually(() => assert.deepEqual(kodi.keys, Array(4).fill('Run(a)')));
    assert.doesNotMatch(bridge.log.join(), /hunter/);
  });

  it('answers 429 past its rate', async () => {
    const { ask } = await servedBridge(use, { options: { clock: { ...systemClock, now: () => 0 } } });
    for (let count = 0; count < HTTP_RATE.burst; count++) assert.equal((await ask('/api/status', GET)).status, 200);
    const { status, headers } = await ask('/api/status', GET);
    assert.deepEqual([status, headers['retry-after']], [429, '1']);
  });
});

describe('steps that reach outside', () => {
  const use = stopAfterEach();

  it('rpc, request and exec take data as data', async () => {
    const hook = await use(webServer((_, response) => response.end()));
    const config = `events:\n  go:\n    do:
      - { rpc: Application.SetVolume, params: { volume: "{{level}}" } }
      - request: { url: "${hook.url}/say/{{text}}", body: '{"text": "{{text}}", "level": {{level}}}' }
      - exec: [sh, -c, 'printf %s "$1" > "$0"', "{{file}}", "{{text}}"]`;
    const { ask, kodi, bridge } = await servedBridge(use, { config });
    const [text, file] = ['"; $(id) /', join(bridge.folder, 'said')];
    await ask('/api/events/go', { json: { level: 7, text, file } });
    await eventually(() => existsSync(file) && readFileSync(file, 'utf8') === text);
    assert.deepEqual(kodi.called('Application.SetVolume'), [{ volume: 7 }]);
    const [{ method, url, body, headers }] = hook.requests;
    assert.deepEqual(
      [method, url, JSON.parse(body), headers['content-type']],
      ['POST', `/say/${encodeURIComponent(text)}`, { text, level: 7 }, 'application/json'],
    );
  });

  it('a failure is logged with its cause, and a picture that a caller may not have costs only the picture', async () => {
    const config = `events: { go: { do: [{ exec: [sh, -c, "echo no >&2; exit 3"] }, { exec: [ls, "{{x}}"] }, { notify: { message: Hi, image: "{{image}}" } }] } }`;
    const { ask, kodi, bridge } = await servedBridge(use, { config, files: { 'a.jpg': jpeg('private') } });
    await ask('/api/events/go', { json: { x: '--all', image: join(bridge.folder, 'a.jpg') } });
    await eventually(() =>
      assert.match(
        bridge.log.join('\n'),
        /exec sh failed: it ended with status 3.*\n.*would be read as an option.*\n.*image must be/,
      ),
    );
    assert.deepEqual(kodi.called('GUI.ShowNotification'), [{ title: '', message: 'Hi', displaytime: 5000 }]);
  });

  it('an event that calls the bridge itself does not loop', async () => {
    const relay = await use(
      webServer(({ headers }, response) =>
        served
          .ask('/api/events/go', { headers: { 'x-kodi-bridge-events': headers['x-kodi-bridge-events'] } })
          .then(() => response.end()),
      ),
    );
    const served = await servedBridge(use, { config: `events: { go: { do: { request: { url: "${relay.url}" } } } }` });
    await served.ask('/api/events/go');
    await eventually(() => served.bridge.log.includes('go: skipped, as it would loop: go > go.'));
    assert.equal(relay.requests.length, 1);
  });
});
