import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createPlace, freePort, frozen } from './support/command.ts';
import { arrives, eventually, PATIENCE } from './support/expect.ts';
import { fakeKodi } from './support/kodi.ts';
import { joystickRecord } from './support/signals.ts';
import { fakeLircd } from './support/sockets.ts';
import { clientOf } from './support/web.ts';

const { remote, gamepad } = JSON.parse(readFileSync(frozen('built-in-keys.json'), 'utf8'));
const HATS = { hat1left: 'axis7-', hat1right: 'axis7+', hat1up: 'axis8-', hat1down: 'axis8+' };
const [BUTTON, AXIS, INITIAL] = [1, 2, 0x80];

/** An action waits until Kodi has taken every button before it, so the few actions go first. */
const actionsFirst = (map) => Object.keys(map).sort((a, b) => map[a].startsWith('R1:') - map[b].startsWith('R1:'));

describe('1.0.0: the built-in maps', function () {
  this.timeout(PATIENCE);
  let place;
  let den;
  let playroom;
  let lircd;
  let joystick;
  let activity;

  before(async () => {
    place = createPlace();
    [den, playroom, lircd] = await Promise.all(
      [fakeKodi(), fakeKodi(), fakeLircd(place.path('lircd'))].map(place.keep),
    );
    joystick = place.fifo('js');
    const port = await freePort();
    place.write('kodi-bridge.yaml', {
      kodi: { den: den.settings, playroom: playroom.settings },
      devices: { ir: { type: 'lirc', socket: 'lircd' }, pad: { type: 'joystick', path: 'js', kodi: 'playroom' } },
      http: { listen: `127.0.0.1:${port}` },
    });
    place.start(['run']);
    const web = clientOf(port);
    await web.ready(['ir', 'pad'], ['den', 'playroom']);
    activity = await web.activity();
  });
  after(() => place.close());

  async function assertMeanings(kodi, map, keys) {
    const acting = keys.filter((key) => map[key] !== 'noop');
    await eventually(() =>
      assert.deepEqual(
        kodi.input.map((got, index) => `${acting[index]} ${got}`),
        acting.map((key) => `${key} ${map[key]}`),
      ),
    );
  }

  it('give each key from lircd its meaning', async () => {
    const keys = actionsFirst(remote);
    lircd.press('sofa', ...keys);
    await assertMeanings(den, remote, keys);
    for (const key of keys) await arrives(activity, { type: 'key', key, steps: String });
  });

  it('give each key of a gamepad its meaning', async () => {
    const keys = actionsFirst(gamepad);
    const atRest = [1, 2, 3, 4, 5, 6, 7, 8].map((axis) => joystickRecord(AXIS | INITIAL, axis, 0));
    const presses = keys.flatMap((key) => {
      const [, number, sign] = /(\d)([+-]?)$/.exec(HATS[key] ?? key);
      const [type, value] = sign ? [AXIS, Number(`${sign}32767`)] : [BUTTON, 1];
      return [joystickRecord(type, number, value), joystickRecord(type, number, 0)];
    });
    joystick(...atRest, ...presses);
    await assertMeanings(playroom, gamepad, keys);
  });
});
