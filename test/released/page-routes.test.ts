import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createPlace, freePort, ROOT } from './support/command.ts';
import { assertFits, eventually } from './support/expect.ts';
import { clientOf } from './support/web.ts';

const ROUTES = {
  get: 'history history/{id}/picture doctor editor editor/key player/artwork',
  post: `dismiss/{id} power camera editor/listen editor/try editor/save editor/undo
    player/seek player/volume player/audio player/subtitles`,
};

describe('1.1.0: the routes behind the page', () => {
  let [place, web] = [];
  before(async () => {
    const port = await freePort();
    place = createPlace();
    const config = `kodi: { event_port: ${await freePort()}, rpc_port: false }\ndevices: {}\nstate_dir: state
http: { listen: ${port}, token: sesame }\neditor: phone-keymap.yaml\nevents: { doorbell: { do: noop } }`;
    place.write('kodi-bridge.yaml', config);
    place.write('phone-keymap.yaml', readFileSync(join(ROOT, 'test/released/1.1.0/phone-keymap.yaml'), 'utf8'));
    place.start(['run']);
    web = clientOf(port, 'sesame');
    await eventually(() => web.ask('GET /healthz'));
  });
  after(() => place.close());

  it('are all there', async () => {
    const { paths } = (await web.ask('GET /api/openapi.json')).json;
    for (const [method, names] of Object.entries(ROUTES))
      for (const name of names.split(/\s+/)) assert.ok(paths[`/api/${name}`]?.[method], `${method} ${name}`);
  });

  it('tell the status and the history', async () => {
    assertFits((await web.ask('GET /api/status')).json, {
      camera: null,
      handed_over: [],
      problems: [{ severity: 'warning', text: /phone-keymap.yaml:7/ }],
    });
    await web.ask('POST /api/events/doorbell');
    const { entries } = (await web.ask('GET /api/history')).json;
    const ring = entries.find(({ type }) => type === 'event');
    assertFits(ring, { name: 'doorbell', outcome: 'fired', count: 1, time: String });
  });

  it('save a key, explain it and undo that', async () => {
    const changes = [{ key: 'KEY_F9', gesture: 'hold', step: 'Stop' }];
    assertFits((await web.ask('POST /api/editor/save', { json: { changes } })).json, { can_undo: true });
    const [does] = (await web.ask('GET /api/editor/key?key=KEY_F9')).json.does;
    assertFits(does, { window: null, gesture: 'hold', steps: 'Stop', is_own: true });
    assertFits((await web.ask('POST /api/editor/undo')).json, { can_undo: false });
  });
});
