import assert from 'node:assert/strict';
import { createPlace, freePort } from './support/command.ts';
import { arrives, assertFits, assertHas, eventually, PATIENCE } from './support/expect.ts';
import { fakeKodi } from './support/kodi.ts';
import { clientOf, fakeSite, PNG } from './support/web.ts';

const TOKEN = 'the-token-of-this-test';
const ACCEPTED = { status: 202, json: { accepted: true } };
const refused = (status) => ({ status, json: { error: String } });
const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const COUNTERS = `keys keys_unmapped keys_dropped events events_skipped toasts_shown toasts_expired toasts_refused
  steps_failed requests_refused`.split(/\s+/);

const OPEN_ROUTES = ['GET /', 'GET /healthz', 'GET /api/openapi.json'];
const GUARDED_ROUTES = [
  ...['POST', 'GET', 'PUT'].map((method) => `${method} /api/events/{name}`),
  ...['POST', 'PUT'].flatMap((method) => [`${method} /api/notify`, `${method} /api/notify/{topic}`]),
  ...['keys/{key}', 'player/add', 'player/skip', 'player/remove', 'text'].map((path) => `POST /api/${path}`),
  ...['/api/status', '/api/activity', '/api/player', '/api/music', '/metrics'].map((path) => `GET ${path}`),
];

function upload(fields) {
  const head = (disposition) => `--edge\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n`;
  const texts = Object.entries(fields).map(([name, value]) => `${head(`name="${name}"`)}${value}\r\n`);
  const parts = [...texts, head('name="image"; filename="visitor.png"'), PNG, '\r\n--edge--\r\n'];
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return { headers: { 'content-type': 'multipart/form-data; boundary=edge' }, body };
}

const base64 = PNG.toString('base64');
/** Each way to ask for a toast: the request, and what Kodi then shows. */
const TOASTS = {
  JSON: () => [
    'POST /api/notify',
    { json: { title: 'A', message: 'json', image: 'warning', duration: '8s', expires: '10m', via: 'rpc' } },
    { via: 'rpc', title: 'A', message: 'json', image: 'warning', displaytime: 8000 },
  ],
  'a form': () => [
    'PUT /api/notify',
    { headers: FORM, body: 'title=A&body=a+form&image=error' },
    { title: 'A', message: 'a form', image: 'error', displaytime: 5000 },
  ],
  'text, as curl -d sends it': () => [
    'POST /api/notify',
    { headers: { ...FORM, title: 'Laundry' }, body: 'The washing is done' },
    { title: 'Laundry', message: 'The washing is done' },
  ],
  'an upload': () => ['POST /api/notify', upload({ message: 'upload' }), { message: 'upload', picture: PNG }],
  'a data: URL, by the EventServer': () => [
    'POST /api/notify',
    { json: { title: 'A', message: 'data', image: `data:image/png;base64,${base64}`, via: 'eventserver' } },
    { via: 'eventserver', title: 'A', message: 'data', picture: PNG },
  ],
  'a URL on an allowed host': (site) => [
    'POST /api/notify',
    { json: { message: 'url', image: `http://${site.host}/snap.png` } },
    { message: 'url', picture: PNG },
  ],
  ntfy: (site) => [
    'PUT /api/notify/any-topic',
    { headers: { 'x-title': 'A', 'x-message': 'ntfy', 'x-attach': `http://${site.host}/snap.png` } },
    { title: 'A', message: 'ntfy', picture: PNG },
  ],
  "ntfy's short headers": () => [
    'POST /api/notify/any-topic',
    { headers: { t: '=?UTF-8?B?VMO8cg==?=', m: 'short' } },
    { title: 'Tür', message: 'short' },
  ],
  Gotify: () => [
    'POST /api/notify/message',
    { json: { title: 'A', message: 'gotify', priority: 5 } },
    { title: 'A', message: 'gotify' },
  ],
  Apprise: () => [
    'POST /api/notify',
    { json: { version: '1.0', message: 'apprise', type: 'info', attachments: [{ base64, mimetype: 'image/png' }] } },
    { message: 'apprise', picture: PNG },
  ],
};

describe('1.0.0: HTTP', function () {
  this.timeout(PATIENCE);
  let place;
  let den;
  let screens;
  let site;
  let otherSite;
  let web;
  let stranger;
  let tokenless;
  let activity;

  before(async () => {
    place = createPlace();
    [den, screens, site, otherSite] = await Promise.all(
      [fakeKodi(), fakeKodi(), fakeSite(), fakeSite()].map(place.keep),
    );
    const off = await place.keep(fakeKodi({ off: true }));
    const [port, openPort] = await Promise.all([freePort(), freePort()]);
    // A Kodi shows one toast at a time, so each toast gets a Kodi of its own name.
    const names = [...Object.keys(TOASTS).map((_, index) => `screen${index}`), 'door'];
    place.write('kodi-bridge.yaml', {
      kodi: {
        den: den.settings,
        off: off.settings,
        blind: { ...off.settings, rpc_port: false },
        ...Object.fromEntries(names.map((name) => [name, screens.settings])),
      },
      devices: {},
      http: { listen: `127.0.0.1:${port}`, token: TOKEN },
      pictures: { hosts: [site.host] },
      events: {
        echo: { show: 'Say it', do: 'Skin.SetString(said,{{word}})' },
        picky: { when: { action: 'single' }, cooldown: '1h', show: true, do: 'noop' },
        visitor: { do: { notify: { title: '{{who}}', image: '{{image}}', kodi: 'door' } } },
      },
    });
    const config = place.write('open.yaml', {
      kodi: off.settings,
      devices: {},
      http: { listen: `127.0.0.1:${openPort}` },
      state_dir: 'open',
      events: { ring: { do: 'noop' } },
    });
    place.start(['run']);
    place.start(['run', '--config', config]);
    [web, stranger, tokenless] = [clientOf(port, TOKEN), clientOf(port), clientOf(openPort)];
    await Promise.all([web.ready(['http'], ['den', ...names]), tokenless.ready()]);
    activity = await web.activity();
  });
  after(() => place.close());

  const answers = async (client, line, options, expected) =>
    assertFits({ line, ...(await client.ask(line, options)) }, { line, ...expected });

  it('takes the token in four ways', async () => {
    const basic = `Basic ${Buffer.from(`any:${TOKEN}`).toString('base64')}`;
    for (const headers of [{ authorization: `Bearer ${TOKEN}` }, { authorization: basic }, { 'x-gotify-key': TOKEN }])
      await answers(stranger, 'GET /api/status', { headers }, { status: 200 });
    await answers(stranger, `GET /api/status?token=${TOKEN}`, {}, { status: 200 });
    await answers(stranger, 'GET /api/status?token=wrong', {}, refused(401));
  });

  it('needs the token on all routes but three', async () => {
    for (const line of GUARDED_ROUTES) await answers(stranger, line.replace(/\{\w+\}/, 'echo'), {}, refused(401));
    await answers(stranger, 'GET /', {}, { status: 200, headers: { 'content-type': /^text\/html/ } });
    await answers(stranger, 'GET /healthz', {}, { status: 200, json: { status: 'ok' } });
    await answers(stranger, 'HEAD /healthz', {}, { status: 200 });
    await answers(stranger, 'GET /api/openapi.json', {}, { status: 200, json: { openapi: /^3\./ } });
  });

  it('with no token set, serves programs and refuses other sites', async () => {
    await answers(tokenless, 'POST /api/events/ring', {}, ACCEPTED);
    await answers(tokenless, 'GET /api/events/ring', {}, refused(403));
    await answers(tokenless, 'POST /api/events/ring', { headers: { origin: 'http://other.invalid' } }, refused(403));
    await answers(tokenless, 'GET /api/status', { headers: { host: 'other.invalid' } }, refused(403));
  });

  it('describes every route', async () => {
    const { paths } = (await web.ask('GET /api/openapi.json')).json;
    const lines = Object.entries(paths).flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
    );
    for (const line of [...OPEN_ROUTES, ...GUARDED_ROUTES]) assertHas(lines, line);
  });

  it('fires an event with JSON, a form, a query or an upload', async () => {
    const fired = { status: 202, json: { accepted: true, outcome: 'fired' } };
    await answers(web, 'POST /api/events/echo', { json: { word: 'json' } }, fired);
    await answers(web, 'PUT /api/events/ECHO', { headers: FORM, body: 'word=form' }, fired);
    await answers(stranger, `GET /api/events/echo?word=query&token=${TOKEN}`, {}, fired);
    for (const word of ['json', 'form', 'query'])
      await arrives(den.input, new RegExp(`^Skin.SetString\\(said,"?${word}"?\\)$`));
    await answers(web, 'POST /api/events/visitor', upload({ who: 'Ann' }), fired);
    await arrives(screens.toasts, { title: 'Ann', picture: PNG });
  });

  it('tells the outcome of an event', async () => {
    for (const [json, outcome] of [
      [{ action: 'double' }, 'condition'],
      [{}, 'fired'],
      [{ action: 'single' }, 'cooldown'],
    ])
      await answers(web, 'POST /api/events/picky', { json }, { status: 202, json: { accepted: true, outcome } });
    await arrives(activity, { type: 'event', name: 'picky', outcome: 'cooldown', steps: String });
  });

  for (const [index, [name, make]] of Object.entries(TOASTS).entries())
    it(`shows a toast from ${name}`, async () => {
      const [line, options, shown] = make(site);
      // 1.0.0 answered 202 here too, which ntfy's and Gotify's own clients take as a failure.
      const status = line.includes('/notify/') ? 200 : 202;
      await answers(web, `${line}?kodi=screen${index}`, options, { ...ACCEPTED, status });
      await arrives(screens.toasts, shown);
      assert.deepEqual(den.toasts, []);
    });

  it('presses keys', async () => {
    await answers(web, 'POST /api/keys/KEY_OK', {}, ACCEPTED);
    for (const phase of ['down', 'repeat', 'up'])
      await answers(web, `POST /api/keys/KEY_BACK?phase=${phase}`, {}, ACCEPTED);
    await answers(web, 'POST /api/keys/KEY_INFO', { json: { remote: 'phone', kodi: 'door' } }, ACCEPTED);
    await answers(web, 'POST /api/keys/NO_SUCH_KEY', {}, ACCEPTED);
    await arrives(screens.input, 'R1:info');
    await eventually(() => assert.deepEqual(den.input.slice(-2), ['R1:select', 'R1:back']));
    const key = { type: 'key', device: 'http', remote: 'http', gesture: 'tap' };
    await arrives(activity, { ...key, key: 'KEY_OK', steps: 'button select', binding: String });
    await arrives(activity, { ...key, key: 'KEY_INFO', remote: 'phone' });
    await arrives(activity, { ...key, key: 'NO_SUCH_KEY', steps: null, binding: null, hint: String });
  });

  it('searches music, changes the queue, and types', async () => {
    const player = (json) => answers(web, 'GET /api/player', {}, { status: 200, json });
    const [blue, green] = [
      { title: 'Blue', artist: 'Ann' },
      { title: 'Green', artist: 'Bob' },
    ];
    await player({ playing: null, queue: [], queue_length: 0 });
    const songs = [blue, green].map((track, index) => ({ ...track, album: 'Colours', song: 7 + index }));
    await answers(web, 'GET /api/music?q=colours', {}, { status: 200, json: songs });
    for (const { song } of songs) await answers(web, 'POST /api/player/add', { json: { song } }, ACCEPTED);
    await answers(web, 'POST /api/player/skip', { json: { position: 1 } }, ACCEPTED);
    await player({
      playing: { ...green, paused: false, seconds: 65, total_seconds: 180 },
      queue: [
        { ...blue, position: 0, current: false },
        { ...green, position: 1, current: true },
      ],
      queue_length: 2,
    });
    await answers(web, 'POST /api/player/remove', { json: { position: 0, title: 'Green' } }, refused(409));
    await answers(web, 'POST /api/player/remove', { json: { position: 0, title: 'Blue' } }, ACCEPTED);
    assertFits(den.queue, [{ title: 'Green' }]);
    await answers(web, 'POST /api/text', { json: { text: 'jazz' } }, ACCEPTED);
    assert.deepEqual(den.typed, ['jazz']);
  });

  it('refuses with the same statuses', async () => {
    const asJson = { 'content-type': 'application/json' };
    for (const [status, line, options] of [
      [400, 'POST /api/notify', { json: {} }],
      [400, 'POST /api/notify', { headers: asJson, body: '{' }],
      [400, 'POST /api/notify', { json: { title: 'A', kodi: 'nowhere' } }],
      [400, 'POST /api/notify', { json: { image: place.path('open.yaml') } }],
      [400, 'POST /api/keys/KEY_OK?phase=sideways'],
      [400, 'POST /api/player/add'],
      [403, 'POST /api/notify', { json: { image: `http://${otherSite.host}/snap.png` } }],
      [404, 'POST /api/events/unknown'],
      [404, 'GET /api/no-such-route'],
      [405, 'DELETE /healthz'],
      [413, 'POST /api/notify', { headers: { ...asJson, 'content-length': 2 ** 30 } }],
      [415, 'POST /api/notify', { headers: { 'content-type': 'image/png' }, body: 'no picture' }],
      [503, 'GET /api/player?kodi=off'],
    ])
      await answers(web, line, options, refused(status));
    assert.deepEqual(otherSite.requests, []);
  });

  it('answers 429 to a flood of refused requests', () =>
    eventually(async () => {
      const flood = await Promise.all(Array.from({ length: 10 }, () => stranger.ask('GET /api/status')));
      assertHas(flood, { ...refused(429), headers: { 'retry-after': /^\d+$/ } });
    }));

  it('gives the status', async () => {
    await answers(web, 'POST /api/notify', { json: { title: 'Later', kodi: ['off'] } }, ACCEPTED);
    const { status, json } = await web.ask('GET /api/status');
    assert.equal(status, 200);
    assertFits(json, {
      version: /^\d+\.\d+\.\d+/,
      uptime_seconds: Number,
      state: { 'kodi.den.online': true, 'kodi.den.playback': /^(playing|paused|stopped)$/ },
      counts: Object.fromEntries(COUNTERS.map((name) => [name, Number])),
    });
    assertHas(json.links, { name: 'den', state: 'up', detail: String });
    assertHas(json.links, { name: 'off', state: 'down', detail: String });
    assertHas(json.kodis, { name: 'den', rpc: true, online: true, toasts_waiting: 0 });
    assertHas(json.kodis, { name: 'off', rpc: true, online: false, toasts_waiting: 1 });
    assertHas(json.kodis, { name: 'blind', rpc: false, online: null });
    for (const [name, label] of Object.entries({ echo: 'Say it', picky: 'picky', visitor: null }))
      assertHas(json.events, { name, label });
  });

  it('gives the metrics, which count what the tests above did', async () => {
    const { status, headers, text } = await web.ask('GET /metrics');
    assertFits({ status, headers }, { status: 200, headers: { 'content-type': /^text\/plain/ } });
    const lines = text.split('\n');
    const samples = lines.flatMap((line) => {
      const [, name, labels = '', value] = /^(\w+)(?:\{(.*)\})? (\S+)$/.exec(line) ?? [];
      const pairs = [...labels.matchAll(/(\w+)="([^"]*)"/g)].map((pair) => pair.slice(1));
      return name ? { ...Object.fromEntries(pairs), name, value: Number(value) } : [];
    });
    const counted = { keys: 3, keys_unmapped: 1, events: 5, events_skipped: 1, toasts_shown: 11, steps_failed: 0 };
    for (const [type, name, more] of [
      ['gauge', 'kodi_bridge_build_info', { version: String, value: 1 }],
      ['gauge', 'kodi_bridge_uptime_seconds'],
      ['gauge', 'kodi_bridge_link_up', { link: 'den', value: 1 }],
      ['gauge', 'kodi_bridge_link_up', { link: 'off', value: 0 }],
      ['gauge', 'kodi_bridge_toasts_waiting', { kodi: 'off', value: 1 }],
      ...COUNTERS.map((name) => ['counter', `kodi_bridge_${name}_total`, { value: counted[name] ?? Number }]),
      ['counter', 'process_cpu_seconds_total'],
      ['gauge', 'process_resident_memory_bytes'],
      ['gauge', 'process_open_fds'],
      ['gauge', 'nodejs_heap_size_used_bytes'],
      ['gauge', 'nodejs_active_timers'],
    ]) {
      assertHas(lines, `# TYPE ${name} ${type}`);
      assertHas(samples, { name, ...more });
    }
  });
});
