import assert from 'node:assert/strict';
import { join } from 'node:path';
import fc from 'fast-check';
import { splitRecords } from '../../src/base/split.ts';
import { readEvdev } from '../../src/devices/evdev/keys.ts';
import { readClientKeys } from '../../src/devices/eventclient/keys.ts';
import { createPad } from '../../src/devices/gamepad.ts';
import { readJoystick } from '../../src/devices/joystick/keys.ts';
import { openEventClient } from '../../src/kodi/eventserver/client.ts';
import { BUTTON } from '../../src/kodi/eventserver/packet-payload.ts';
import { fakeClock } from '../support/fake-clock.ts';
import { fakeKodi } from '../support/fake-kodi.ts';
import { inputEvent, jsEvent, plugIn } from '../support/input-records.ts';
import { folderWith } from '../support/project.ts';
import { holds } from '../support/property.ts';
import { eventually, freePort, runBridge, stopAfterEach } from '../support/running.ts';

const short = ({ phase, key, alias }) => `${phase} ${key}${alias ? ` ${alias}` : ''}`;

function play(size, reader, script) {
  const clock = fakeClock();
  const events = [];
  const pad = createPad(fakeClock(), 0.35, (event) => events.push(event));
  const feed = splitRecords(size, reader(clock, pad));
  for (const item of script) typeof item === 'number' ? clock.advance(item) : feed(item);
  return { pad, events, edges: events.filter(({ phase }) => phase !== 'repeat').map(short) };
}
const joystick = (...script) => play(8, (clock, pad) => readJoystick(clock, pad, 'pad'), script);
function evdev(settings, ...script) {
  const [clock, events] = [fakeClock(), []];
  const device = { remote: 'pad', grabbed: false, isIrReceiver: false };
  const keys = readEvdev({ bits: '64', dead_zone: 0.35, ...settings }, device, clock, (event) => events.push(event));
  const feed = splitRecords(24, keys.record);
  for (const item of script) feed(item);
  return { pad: keys, events, edges: events.filter(({ phase }) => phase !== 'repeat').map(short) };
}
const axis = (number, ...shares) => shares.map((share) => jsEvent(2, number, Math.round(share * 32767)));

describe('a joystick', () => {
  it('has a dead zone, and does not chatter on its edge', () => {
    assert.deepEqual(joystick(...axis(0, 0.34, -0.34)).edges, []);
    assert.deepEqual(joystick(...axis(0, 0.36, 0.3, 0.36, 0.25, 0.24)).edges, ['down axis1+', 'up axis1+']);
  });
  it('lets go of one side when flicked to the other, and tells how far it is pushed', () => {
    const { edges, events } = joystick(...axis(1, 0.675, 1, -1));
    assert.deepEqual(edges, ['down axis2+', 'up axis2+', 'down axis2-']);
    assert.deepEqual(
      events.slice(0, 2).map(({ strength }) => strength.toFixed(2)),
      ['0.50', '1.00'],
    );
  });
  it('takes no press from its state at the start, or from a trigger at rest', () => {
    const start = [jsEvent(0x81, 0, 1), jsEvent(0x82, 2, -32767)];
    assert.deepEqual(joystick(...start, jsEvent(1, 0, 0), ...axis(2, -0.8, 0, 1, -1)).edges, [
      'down axis3+',
      'up axis3+',
    ]);
  });
  it('finds out that a stick was only held while it was plugged in', () => {
    assert.deepEqual(joystick(jsEvent(0x82, 0, -32767), ...axis(0, 0), 1000, ...axis(0, -1)).edges, ['down axis1-']);
  });
  it('names its last two axes as a hat too', () => {
    assert.deepEqual(joystick(jsEvent(0x82, 5, 0), ...axis(5, -1)).edges, ['down axis6- hat1up']);
  });
});

describe('evdev', () => {
  it("gives the kernel's names, and leaves repeats to the bridge", () => {
    const { events } = evdev({}, ...[1, 2, 2, 0].map((value) => inputEvent(1, 103, value)), inputEvent(1, 0x130, 1));
    assert.deepEqual(events.map(short), ['down KEY_UP', 'up KEY_UP', 'down button1 BTN_SOUTH']);
  });
  it('scales axes by the settings', () => {
    const moves = [
      inputEvent(3, 0, 128),
      inputEvent(3, 2, 0),
      inputEvent(3, 0, 0),
      inputEvent(3, 2, 255),
      inputEvent(3, 17, 1),
    ];
    const { edges } = evdev({ axis_min: 0, axis_max: 255, trigger_max: 255 }, ...moves);
    assert.deepEqual(edges, ['down axis1-', 'down axis3+', 'down axis8+ hat1down']);
  });
  it('lets go when the kernel has dropped events', () => {
    assert.deepEqual(evdev({}, inputEvent(1, 103, 1), inputEvent(0, 3, 0)).edges, ['down KEY_UP', 'up KEY_UP']);
  });
  it('and a joystick pair every down with one up, for any bytes', () => {
    const chunks = fc.array(fc.array(fc.constantFrom(0, 0, 0, 1, 1, 2, 3, 0x7f, 0x82), { maxLength: 50, size: 'max' }));
    holds(
      fc.property(chunks, (all) => {
        const script = all.map((bytes) => Buffer.from(bytes));
        for (const { pad, events } of [joystick(...script), evdev({}, ...script)]) {
          pad.releaseAll();
          for (const name of new Set(events.map(({ key }) => key))) {
            assert.match(
              events
                .filter(({ key }) => key === name)
                .map(({ phase }) => phase[0])
                .join(''),
              /^(dr*u)+$/,
            );
          }
        }
      }),
    );
  });
});

const button = (map, code, flags, rest = {}) => ({ type: 'button', map, code, flags, amount: 0, name: '', ...rest });

describe('an EventServer client', () => {
  function hears(...script) {
    const clock = fakeClock();
    const events = [];
    const emit = (event) => events.push(`${clock.now()} ${short(event)}`);
    const keys = readClientKeys(clock, { release_timeout: 3000, dead_zone: 0.35 }, 'old', emit);
    for (const item of [...script, 60_000]) typeof item === 'number' ? clock.advance(item) : keys.hear(item, 'client');
    return events;
  }
  const down = button('JS0:Wii', 5, BUTTON.down);

  it('releases with an up that names no button', () => {
    assert.deepEqual(hears(down, 100, button('', 1, BUTTON.up)), ['0 down button5', '100 up button5']);
  });
  it('taps when it asks for no repeat', () => {
    assert.deepEqual(hears(button('JS0:Wii', 5, BUTTON.down | BUTTON.noRepeat)), ['0 down button5', '0 up button5']);
  });
  it('cannot leave a button down', () => {
    assert.deepEqual(hears(down), ['0 down button5', '3000 up button5']);
    assert.deepEqual(hears(down, 5, { type: 'bye' }), ['0 down button5', '5 up button5']);
  });
  it('moves an axis', () => {
    const at = (amount) => button('JS0:Wii', 2, BUTTON.down | BUTTON.queue | BUTTON.axis | BUTTON.amount, { amount });
    assert.deepEqual(hears(at(0), 10, at(32768)), ['0 down axis2-', '10 up axis2-']);
  });
});

describe('input devices in the bridge', () => {
  const use = stopAfterEach();

  it('reads several FIFOs that are plugged in late, and lets go of one pulled out while held', async () => {
    const kodi = await use(fakeKodi());
    const folder = folderWith();
    const pads = ['a', 'b', 'c', 'd', 'e'];
    const devices = [
      ...pads.map((name) => `${name}: { type: joystick, path: ${folder}/${name} }`),
      ...[32, 64].map((bits) => `ev${bits}: { type: evdev, path: ${folder}/${bits}, bits: ${bits} }`),
    ];
    const files = { 'k.yaml': 'keys: { button3: { tap: Play, release: Stop } }' };
    const bridge = await use(
      runBridge(`kodi: { den: ${kodi.config()} }\ndevices: { ${devices} }\nkeymaps: k.yaml`, files),
    );
    assert.ok(bridge.log.includes(`a: waiting for ${folder}/a, which does not exist. Is it plugged in?`));
    const fifos = await Promise.all([...pads, '32', '64'].map((name) => use(plugIn(join(folder, name)))));
    await bridge.allUp();

    const expected = [];
    const gives = async (writing, key) => {
      await writing;
      expected.push(key);
      await eventually(() => assert.deepEqual(kodi.keys, expected));
    };
    await gives(fifos[4].write(jsEvent(1, 0, 1), jsEvent(1, 0, 0)), 'select');
    await gives(fifos[5].write(inputEvent(1, 103, 1, 32), inputEvent(1, 103, 0, 32)), 'up');
    await gives(fifos[6].write(inputEvent(3, 16, 1), inputEvent(3, 16, 0)), 'right');
    await gives(fifos[0].write(jsEvent(1, 2, 1)), 'Play');
    await gives(fifos[0].stop(), 'Stop');
  });

  it('takes buttons from an EventServer client, and refuses its actions', async () => {
    const kodi = await use(fakeKodi());
    const port = await freePort();
    const bridge = await use(
      runBridge(`kodi: { den: ${kodi.config()} }\ndevices: { old: { type: eventclient, listen: ${port} } }`),
    );
    await bridge.allUp();
    const client = await openEventClient({ host: '127.0.0.1', port, token: 7 });
    await client.send({ type: 'action', kind: 'builtin', text: 'Quit' });
    await client.send(button('KB', 0, BUTTON.byName | BUTTON.down | BUTTON.noRepeat, { name: 'escape' }));
    await client.close();
    await eventually(() => assert.deepEqual(kodi.keys, ['escape']));
    assert.ok(bridge.log.includes(`old: listening for EventServer clients on 127.0.0.1:${port}`));
    assert.ok(bridge.log.includes('old: ignoring action packets from 127.0.0.1: this device takes buttons only.'));
  });
});
