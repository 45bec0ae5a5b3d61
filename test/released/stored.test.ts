import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { uptime } from 'node:os';
import { setTimeout as pause } from 'node:timers/promises';
import { createPlace, freePort } from './support/command.ts';
import { arrives, assertFits, assertHas, eventually, PATIENCE } from './support/expect.ts';
import { fakeKodi } from './support/kodi.ts';
import { necMode2 } from './support/signals.ts';
import { fakeLircd } from './support/sockets.ts';
import { clientOf, PNG } from './support/web.ts';

describe('1.0.0: the files that it left on disk', function () {
  this.timeout(PATIENCE);
  let place;
  let den;
  let bedroom;
  let attic;
  let lircd;
  let mode2;
  let web;
  const stored = () => readdirSync(place.path('state/outbox'));

  /** A frozen toast would have expired long ago. One of an earlier boot is at least as old as this boot. */
  function setTimes(name, age, expires) {
    const text = readFileSync(place.path(name), 'latin1')
      .replace(/"wall":[\d.]+/, `"wall":${Date.now() - age}`)
      .replace(/"expires":\d+/, `"expires":${Math.round(uptime() * 1000) + expires}`);
    place.write(name, Buffer.from(text, 'latin1'));
  }

  before(async () => {
    place = createPlace();
    place.copy('learnt');
    place.copy('state', 'state');
    setTimes('state/outbox/1.toast', uptime() * 1000 + 7_200_000, 3_600_000);
    for (const id of [2, 3]) setTimes(`state/outbox/${id}.toast`, 0, 3_600_000);
    [den, bedroom, attic] = await Promise.all([fakeKodi(), fakeKodi(), fakeKodi()].map(place.keep));
    const off = await place.keep(fakeKodi({ off: true }));
    lircd = await place.keep(fakeLircd(place.path('lircd')));
    mode2 = place.fifo('lirc0');
    const port = await freePort();
    place.write('kodi-bridge.yaml', {
      kodi: {
        den: den.settings,
        bedroom: bedroom.settings,
        attic: { ...attic.settings, rpc_port: false },
        off: off.settings,
      },
      devices: { ir: { type: 'lirc', socket: 'lircd' }, jack: { type: 'mode2', path: 'lirc0', keytable: 'raw.toml' } },
      keymaps: ['sofa.yaml', 'raw.yaml'],
      http: { listen: `127.0.0.1:${port}` },
      state_dir: 'state',
    });
    place.start(['run']);
    web = clientOf(port);
    await web.ready(['ir', 'jack'], ['den', 'bedroom']);
  });
  after(() => place.close());

  it('shows the waiting toasts, but for the expired one and where one is marked done', async () => {
    await eventually(() => assert.ok(den.toasts.length > 0 && bedroom.toasts.length > 0, 'a Kodi got no toast'));
    const doorbell = { via: 'rpc', title: 'Doorbell', message: 'Someone is at the door', displaytime: 8000 };
    assertFits(den.toasts, [{ ...doorbell, picture: PNG }]);
    assertFits(bedroom.toasts, [{ title: 'Laundry', image: 'warning' }]);
    await eventually(() => assert.deepEqual(stored(), []));
  });

  it('writes a waiting toast that the release can read', async () => {
    const image = `data:image/png;base64,${PNG.toString('base64')}`;
    const json = { title: 'Post', message: 'A parcel', image, duration: '8s', expires: '1h', kodi: 'off' };
    assert.equal((await web.ask('POST /api/notify', { json })).status, 202);
    const bytes = readFileSync(place.path(`state/outbox/${assertHas(stored(), /^\d+\.toast$/)}`));
    const end = bytes.indexOf('\n');
    assertFits(JSON.parse(bytes.subarray(0, end)), {
      version: 1,
      title: 'Post',
      message: 'A parcel',
      duration: 8000,
      kodis: ['off'],
      accepted: { wall: Number, boot: String, uptime: Number },
      expires: 3_600_000,
      picture_bytes: PNG.length,
    });
    assert.deepEqual(bytes.subarray(end + 1), PNG);
  });

  it('declares another format for an EventServer picture than icon-NAME.json holds', async () => {
    await web.ask('POST /api/notify?kodi=attic', { body: PNG });
    const { format } = await arrives(attic.toasts, { picture: PNG, format: /^(jpeg|gif)$/ });
    assertFits(JSON.parse(readFileSync(place.path('state/icon-attic.json'), 'utf8')), { version: 1, format });
  });

  it('reads the keymaps and the key table that learn wrote', async () => {
    lircd.press('sofa', 'ARROW_N', 'ARROW_S');
    await eventually(() => assert.deepEqual(den.input, ['R1:up', 'R1:left']));
    // Sooner, these would be the same presses, heard by a second receiver.
    await pause(150);
    mode2(necMode2(0x411), necMode2(0x410));
    await eventually(() => assert.deepEqual(den.input.slice(2), ['R1:left', 'R1:up']));
  });
});
