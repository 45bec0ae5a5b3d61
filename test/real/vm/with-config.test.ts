import assert from 'node:assert/strict';
import { setTimeout as pause } from 'node:timers/promises';
import { systemClock } from '../../../src/base/clock.ts';
import { openDeviceFile } from '../../../src/devices/device-file.ts';
import { createEchoes } from '../../../src/devices/ir-echoes.ts';
import { openReceiver } from '../../../src/devices/mode2/receiver.ts';
import { featuresOf } from '../../../src/linux/lirc.ts';
import { fakeKodi } from '../../support/fake-kodi.ts';
import { call } from '../../support/web.ts';
import { finish, launch } from '../peers/process.ts';
import { gadgets, gets, hdmi, joystickNamed, prints, service, sh, soon } from './machine.ts';
import { KEYBOARD, PADS } from './pads.ts';

/** The kernel's name of each protocol, its carrier, and a scancode. Debian's lacks RC-MM, and its XMP decoder is broken. */
const CODES = [
  ['nec', 38_000, 0x408],
  ['necx', 38_000, 0x866b11],
  ['nec32', 38_000, 0x12345678],
  ['sony12', 40_000, 0x10015],
  ['sony15', 40_000, 0x970015],
  ['sony20', 40_000, 0x1a4915],
  ['sharp', 38_000, 0x116],
  ['rc5', 36_000, 0x1e41],
  ['rc6_0', 36_000, 0x270c],
  ['rc6_6a_20', 36_000, 0x8c05c],
  ['rc6_6a_24', 36_000, 0x58c05c],
  ['rc6_6a_32', 36_000, 0x1234567a],
  ['rc6_mce', 36_000, 0x800f040c],
  ['rc5x_20', 36_000, 0x104c05],
  ['rc5_sz', 36_000, 0x28c1],
  ['jvc', 38_000, 0x317],
  ['sanyo', 38_000, 0x841],
  ['imon', 38_000, 0x2a8195b7],
];
const hex = (code) => `0x${code.toString(16)}`;
const TABLE = CODES.map(
  ([name, , code]) => `[[protocols]]\nname="amp"\nprotocol="${name}"\n[protocols.scancodes]\n${hex(code)}="${name}"\n`,
).join('');
const KEYMAP = `keys:
  ctrl+shift+KEY_X: Chord
  KEY_F+KEY_RIGHTCTRL: Other
  KEY_F9: { tap: Down9, release: Up9 }
  BTN_THUMBL: { tap: DownL, release: UpL }
  scancode_0x4aa: Unknown
  scancode_0x408: Echo`;
const configWith = (devices) => `keymaps: [k.yaml, k.xml]
devices: { ${devices} }
events:
  send: { do: { ir: "amp {{key}}", transmitters: [1, 2] } }
  second: { do: { ir: amp nec, transmitters: [2] } }
  third: { do: { ir: amp nec, transmitters: [3] } }
  wake: { do: { cec: on tv } }
  raw: { do: { cec: "40:0d" } }`;
const DEVICES = `typing: { type: evdev, match: ["20a0:0001", nothing] }, pads: { type: evdev, match: pad },
  js: { type: joystick, path: /dev/input/by-test }, raw: { type: mode2, keytable: amp.toml }, remotes: { type: evdev }`;
const KEYTABLE = 'ir-keytable -s $(basename $(dirname /sys/class/rc/*/lirc0))';
const fire = (name, json = {}) => call(`http://127.0.0.1:8977/api/events/${name}`, { json });

describe("the kernel's drivers with a config, from the generated unit", () => {
  let [kodi, bridge, tv, made] = [];
  const plug = ({ name, vendor, keys, axes }, as = name) => made.ask('plug', as, vendor, keys, axes);
  /** Under emulation, udev's work on a new device can starve the bridge, which then drops keys as too old. */
  const reading = (device) => bridge.logs(new RegExp(`${device}: reading`)).then(() => sh('udevadm settle'));
  const press = (name, ...keys) =>
    made.ask('write', name, [...keys.map((key) => [key, 1]), ...keys.toReversed().map((key) => [key, 0])]);

  before(async () => {
    await sh('modprobe -a uinput joydev rc-loopback');
    [kodi, made, tv] = [await fakeKodi({ eventPort: 9777, rpcPort: 9090 }), gadgets(), await hdmi()];
    await tv.cable(2, true);
    bridge = await service(configWith(`${DEVICES}, tv: { type: cec, adapter: /dev/cec2 }`), {
      'amp.toml': TABLE,
      'k.yaml': KEYMAP,
      'k.xml': '<keymap><global><keyboard><g mod="alt,shift">InXml</g></keyboard></global></keymap>',
    });
    await bridge.logs(/http: listening/);
    await bridge.logs(/tv: ready on \/dev\/cec2/);
  });
  beforeEach(() => {
    bridge.mark();
    kodi.keys.length = 0;
  });
  afterEach(async function () {
    bridge.explain(this.currentTest);
    await made.ask('unplug_all');
  });
  after(() => Promise.all([bridge, tv, made, kodi].map((part) => part?.stop())));

  it('a keyboard that matches is grabbed: chords act, and unbound keys go on to Kodi', async () => {
    const path = await plug(KEYBOARD);
    await made.ask('heard', path);
    await reading('typing');
    await press(KEYBOARD.name, 'KEY_SPACE');
    await press(KEYBOARD.name, 'KEY_P');
    await press(KEYBOARD.name, 'KEY_LEFTSHIFT', 'KEY_LEFTCTRL', 'KEY_X');
    await press(KEYBOARD.name, 'KEY_RIGHTCTRL', 'KEY_F');
    await press(KEYBOARD.name, 'KEY_LEFTALT', 'KEY_LEFTSHIFT', 'KEY_G');
    await press(KEYBOARD.name, 'KEY_LEFTCTRL', 'KEY_LEFTSHIFT', 'KEY_P');
    await gets(kodi, 'space', 'p', 'Chord', 'Other', 'InXml', 'Play');
    assert.deepEqual(await made.ask('heard', path), []);
    await made.ask('forget', path);
  });

  for (const pad of PADS) {
    for (const device of ['pads', 'js']) {
      it(`${pad.name} navigates through ${device === 'js' ? 'its js node' : 'its event node'}`, async () => {
        // Under another name, only the link to its js node finds it.
        const name = device === 'js' ? 'Gadget' : pad.name;
        await plug(pad, name);
        if (device === 'js') await sh(`udevadm settle; ln -sf ${joystickNamed(name)} /dev/input/by-test`);
        await reading(device);
        for (const [events] of pad.moves) await made.ask('write', name, events);
        await gets(kodi, ...pad.moves.map(([, key]) => key));
        await sh('rm -f /dev/input/by-test');
      });
    }
  }

  it('100 pads and keyboards that are pulled out while held leave no key stuck, and no descriptor open', async () => {
    await pause(1000);
    const before = await bridge.descriptors();
    for (let round = 0; round < 100; round++) {
      const [gadget, key, device] = round % 2 ? [KEYBOARD, 'KEY_F9', 'typing'] : [PADS[0], 'BTN_THUMBL', 'pads'];
      bridge.mark();
      await plug(gadget);
      await reading(device);
      await made.ask('write', gadget.name, [[key, 1]]);
      await soon(() => kodi.keys.length > 0);
      await made.ask('unplug', gadget.name);
      await soon(() => kodi.keys.length > 1);
      assert.deepEqual(kodi.keys.splice(0), round % 2 ? ['Down9', 'Up9'] : ['DownL', 'UpL']);
      await bridge.logs(new RegExp(`${device}: waiting`));
    }
    await gets(kodi);
    await soon(async () => (await bridge.descriptors()) === before);
  });

  it("the kernel's decoders read back what ir steps send, and it is no press", async () => {
    await sh(`${KEYTABLE} -c -p all`);
    const decoded = launch('sh', ['-c', `exec stdbuf -oL ${KEYTABLE} -t`]);
    await prints(decoded, /Testing events/);
    for (const [name, , code] of CODES) {
      await fire('send', { key: name });
      await prints(decoded, new RegExp(`protocol\\(${name}\\): scancode = ${hex(code)}\\b`));
    }
    await decoded.stop();
    await gets(kodi);
    assert.doesNotMatch(bridge.log(), /raw: .* is not mapped/);
  });

  // Not in the same pass: the kernel decodes nothing while this driver measures the carrier.
  it('ir steps are sent at the carrier of their protocol', async () => {
    const raw = launch('stdbuf', ['-oL', 'ir-ctl', '-r', '--measure-carrier', '--mode2']);
    await pause(1500);
    for (const [name, carrier] of CODES) {
      raw.output = '';
      await fire('send', { key: name });
      await prints(raw, new RegExp(`carrier ${carrier}\\b`));
      await pause(300);
    }
    await raw.stop();
    await sh('ir-ctl --no-measure-carrier');
  });

  it("what the kernel's encoders send has the same scancode here", async () => {
    await sh(`${KEYTABLE} -p lirc`);
    await pause(1000);
    for (const [name, , code] of CODES) {
      await sh(`ir-ctl -S ${name}:${hex(code)}`);
      await bridge.logs(new RegExp(`raw: ${name} of remote "amp" is not mapped`));
    }
    await sh(`${KEYTABLE} -p all`);
  });

  it('an unknown scancode can be bound', async () => {
    await sh('ir-ctl -S nec:0x4aa');
    await gets(kodi, 'Unknown');
    assert.match(bridge.log(), /raw: nec_0x4aa of remote "raw" is not mapped/);
  });

  it('takes scancodes from a receiver that gives no pulses', async () => {
    const heard = [];
    const context = {
      name: 'usb',
      clock: systemClock,
      echoes: createEchoes(systemClock),
      emit: (event) => heard.push(`${event.phase} ${event.key}`),
    };
    const open = (node) => openReceiver('/dev/lirc0', node, { ...featuresOf(node), givesPulses: false }, [], context);
    const close = openDeviceFile('/dev/lirc0', open, assert.fail, context);
    await sh('ir-ctl -S rc6_mce:0x800f0410');
    await soon(() => heard.length > 1);
    await close();
    assert.deepEqual(heard, ['down rc6_mce_0x800f0410', 'up rc6_mce_0x800f0410']);
  });

  it('picks a transmitter, and says when there is no such one', async () => {
    await fire('third');
    await bridge.logs(/cannot send through \/dev\/lirc0: it has only 2 transmitters/);
    // This driver's second transmitter is wired to its wideband receiver alone.
    const raw = launch('stdbuf', ['-oL', 'ir-ctl', '-r', '--wideband']);
    await pause(1000);
    await fire('second');
    await prints(raw, /\+9008/);
    await raw.stop();
  });

  it('sends CEC commands, a raw frame from our own address, and wakes a TV that has gone from the cable', async () => {
    tv.follower.output = '';
    await fire('wake');
    await prints(tv.follower, /Recording Device 1 to TV.*IMAGE_VIEW_ON/);
    await fire('raw');
    await prints(tv.follower, /Recording Device 1 to TV.*TEXT_VIEW_ON/);
    await tv.cable(2, false);
    await bridge.logs(/no TV is on \/dev\/cec2/);
    bridge.mark();
    await fire('wake');
    await pause(1500);
    assert.doesNotMatch(bridge.log(), /cannot send on/);
    await tv.cable(2, true);
  });

  it('doctor lists the devices, with the cure for each permission', async () => {
    const nobody = ['--reuid=65534', '--regid=65534', '--clear-groups', 'env', 'HOME=/tmp'];
    const { output } = await finish('setpriv', [
      ...nobody,
      'node',
      '/project/dist/main.js',
      'doctor',
      '-c',
      '/etc/bridge-test/config.yaml',
    ]);
    assert.match(
      output,
      /warning found: \S+: the IR receiver "rc-core loopback device", which decodes .*nec.*group input/,
    );
    assert.match(output, /warning found: \/dev\/lirc0: .*group video/);
    assert.match(output, /warning found: \/dev\/cec2: .*group video/);
  });

  it('a cec-client that does not know the second port gets no false "in use"', async () => {
    bridge.save('config.yaml', configWith(`${DEVICES}, tv: { type: cec, adapter: /dev/cec2, command: cec-client }`));
    await bridge.logs(/tv: this cec-client does not know the port \/dev\/cec2. Leave command out/);
    assert.doesNotMatch(bridge.log(), /in use/);
  });
});
