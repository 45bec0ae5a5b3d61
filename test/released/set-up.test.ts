// 1.2.0/saved/ and last-good.json are what the page and the bridge of that release wrote.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { createPlace, freePort, ROOT } from './support/command.ts';
import { arrives, assertFits, assertHas, eventually, PATIENCE } from './support/expect.ts';
import { fakeKodi } from './support/kodi.ts';
import { fakeLircd } from './support/sockets.ts';
import { clientOf, PNG } from './support/web.ts';

const FROZEN = join(ROOT, 'test/released/1.2.0');
const frozen = (name) => readFileSync(join(FROZEN, name), 'utf8');
const [TOKEN, DOORBELL_TOKEN] = frozen('saved/kodi-bridge.env').match(/(?<=_TOKEN=)\w+/g);
const ROUTES = {
  get: 'api/settings api/settings/sensor api/editor/lesson api/report',
  post: `api/handover api/editor/learn api/settings/save api/settings/undo api/settings/try api/settings/try-camera
    api/settings/find/cameras api/settings/find/kodis api/settings/find/devices api/settings/sensor
    api/settings/learn-ir api/settings/token`,
};

/** A refused login is stored under a hash of its address too, so this one is fixed. */
async function yardCamera() {
  const logins = [];
  const server = createServer(({ headers: { authorization } }, response) => {
    if (!authorization) return response.writeHead(401, { 'www-authenticate': 'Basic realm="yard"' }).end();
    logins.push(Buffer.from(authorization.slice(6), 'base64').toString());
    return response.writeHead(200, { 'content-type': 'image/png' }).end(PNG);
  }).listen(28977, '127.0.12.1');
  await once(server, 'listening');
  return { logins, stop: () => new Promise((done) => server.close(done).closeAllConnections()) };
}

/** FNV-1a, of the config's path. */
function lastGoodName(config) {
  const bytes = Buffer.from(`kodi-bridge ${config}`);
  const hash = bytes.reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5) >>> 0;
  return `last-good-${hash.toString(16)}.json`;
}

describe('1.2.0: what was set up', function () {
  this.timeout(PATIENCE);
  let [place, kodi, lircd, camera, port, web] = [];
  const ring = () => clientOf(port, DOORBELL_TOKEN).ask('POST /api/events/doorbell');
  const entries = async () => (await web.ask('GET /api/settings')).json.entries;

  async function start() {
    const { event_port: EVENT_PORT, rpc_port: RPC_PORT } = kodi.settings;
    const env = { EVENT_PORT, RPC_PORT, HTTP_PORT: port, STATE_DIRECTORY: place.path('state') };
    place.start(['run', '--keep-running'], { env });
    await web.ready(['ir'], ['den']);
  }

  beforeEach(async () => {
    [place, port] = [createPlace(), await freePort()];
    cpSync(join(FROZEN, 'saved'), place.path('.'), { recursive: true });
    [kodi, lircd, camera] = await Promise.all(
      [fakeKodi(), fakeLircd(place.path('lircd')), yardCamera()].map(place.keep),
    );
    web = clientOf(port, TOKEN);
  });
  afterEach(() => place.close());

  const refusedAt = (time) =>
    place.write('state/refused-logins.json', frozen('saved/state/refused-logins.json').replace(/(?<="at":)\d+/, time));

  it("the page's settings, secrets and learnt keys work, and the page can still change them", async () => {
    refusedAt(0);
    await start();
    assertFits((await ring()).json, { outcome: 'fired' });
    await arrives(kodi.toasts, { title: 'Doorbell', message: 'Someone is at the door' });
    await eventually(() => assert.equal(camera.logins[0], "viewer:it's $1 #é"));
    assert.notEqual((await clientOf(port, DOORBELL_TOKEN).ask('GET /api/status')).status, 200);
    lircd.press('sofa', 'btn_1');
    await arrives(kodi.input, /^R1:up$/);

    const before = await entries();
    assertHas(before.kodi, { name: 'bedroom', is_own: true, value: { host: '127.0.12.3' } });
    assertHas(before.cameras, { name: 'door', is_own: true, value: { host: '127.0.12.2:28977', username: 'viewer' } });
    assertHas(before.mqtt, { is_own: true, value: { username: 'kodi', home_assistant_url: 'http://127.0.12.5:8123' } });
    assertHas(before.events, { name: 'garage-reminder', value: { becomes: { contact: 'false' }, for: '10m' } });
    const { value } = assertHas(before.events, { name: 'doorbell', value: { camera: 'door', token: true } });
    const changes = [{ section: 'events', name: 'doorbell', value }];
    assert.equal((await web.ask('POST /api/settings/save', { json: { changes } })).status, 200);
    assert.deepEqual(await entries(), before);
    assertFits((await web.ask('POST /api/settings/token', { json: { event: 'doorbell' } })).json, {
      token: DOORBELL_TOKEN,
    });

    const { paths } = (await web.ask('GET /api/openapi.json')).json;
    for (const [method, names] of Object.entries(ROUTES))
      for (const name of names.split(/\s+/)) assert.ok(paths[`/${name}`]?.[method], `${method} ${name}`);
    for (const name of ['doorbell', 'left-open'])
      assert.match((await clientOf(port).ask(`GET /blueprints/${name}.yaml`)).text, /^blueprint:/m);
  });

  it('a login that was refused still rests', async () => {
    refusedAt(Date.now());
    await start();
    await ring();
    await arrives(kodi.toasts, { title: 'Doorbell' });
    assert.deepEqual(camera.logins, []);
  });

  it('the last good config runs in place of one with a mistake', async () => {
    const config = place.write('kodi-bridge.yaml', `${frozen('saved/kodi-bridge.yaml')}evnts: {}\n`);
    place.write(`state/${lastGoodName(config)}`, frozen('last-good.json').replaceAll('/FOLDER', place.path('.')));
    await start();
    assertFits((await web.ask('GET /api/status')).json, { config: 'last-good' });
    await ring();
    await arrives(kodi.toasts, { title: 'Doorbell' });
  });

  it('every new key of the config is accepted', async () => {
    const config = place.write('everything/kodi-bridge.yaml', frozen('everything.yaml'));
    const checked = await place.run(['check', '--config', config], { env: { SECRET: 'a-long-secret' } });
    assertFits(checked, { status: 0, stdout: /0 errors/ });
  });
});
