import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import makeMdns from 'multicast-dns';
import { fakeKodi } from '../support/fake-kodi.ts';
import { plugIn } from '../support/input-records.ts';
import { lircWords, press } from '../support/ir-signals.ts';
import { folderWith } from '../support/project.ts';
import { eventually, stopAfterEach } from '../support/running.ts';
import { installation, MAIN, realBridge } from './peers/bridge.ts';
import { cecBus } from './peers/cec.ts';
import { needing } from './peers/installed.ts';
import { realKodi } from './peers/kodi.ts';
import { realLircd } from './peers/lircd.ts';
import { realMosquitto } from './peers/mosquitto.ts';
import { finish } from './peers/process.ts';

describe('learn', () => {
  const use = stopAfterEach();

  /** Each item of the script is a line to type, or a function that presses a key. */
  async function lesson(installed, script) {
    const learn = await use(installed.start('learn'));
    for (const [index, item] of script.entries()) {
      await learn.printed(/\] Press /, index + 1);
      await (typeof item === 'string' ? learn.child.stdin.write(`${item}\n`) : item());
      await pause(60);
    }
    assert.equal(await learn.exited, 0, learn.output);
    return learn.output;
  }

  needing('lircd').it(
    'through real lircd, with skip and redo, writes a keymap that check accepts and that works',
    async () => {
      const [lircd, kodi] = [await use(realLircd()), await use(fakeKodi())];
      const config = `kodi: { den: ${kodi.config()} }\ndevices: { ir: { type: lirc, socket: ${lircd.socket} } }`;
      const installed = installation(config, { 'sofa.yaml': 'mine' });
      const key = (name, frames) => () => lircd.press(name, frames);
      const output = await lesson(installed, [
        key('KEY_RED', 7),
        key('KEY_UP'),
        'r',
        key('KEY_RED'),
        key('KEY_GREEN'),
        '',
        key('KEY_OK'),
        'q',
      ]);
      assert.match(output, /KEY_RED is already Up.*Wrote sofa-2.yaml/s);
      assert.equal(readFileSync(join(installed.folder, 'sofa.yaml'), 'utf8'), 'mine');
      assert.equal((await installed.command('learn', 'sofa.yaml')).status, 2);

      writeFileSync(join(installed.folder, 'kodi-bridge.yaml'), `${config}\nkeymaps: [sofa-2.yaml]`);
      assert.match((await installed.command('check')).output, /0 errors, 0 warnings/);
      await (await use(installed.start())).printed(/to lircd/);
      for (const name of ['KEY_RED', 'KEY_GREEN', 'KEY_OK']) await lircd.press(name);
      await eventually(() => assert.deepEqual(kodi.keys, ['up', 'down', 'right']));
    },
  );

  it('writes a key table too, for a raw device', async () => {
    const path = join(folderWith(), 'lirc0');
    const [receiver, kodi] = [await use(plugIn(path)), await use(fakeKodi())];
    const config = (more) => `kodi: { den: ${kodi.config()} }\ndevices: { raw: { type: mode2, path: ${path}${more} } }`;
    const installed = installation(`${config('')}\nkeymaps: raw.yaml`);
    const codes = [
      { protocol: 'rc6_mce', scancode: 0x800f041e },
      { protocol: 'necx', scancode: 0x866b12 },
    ];
    const keys = codes.map((code) => () => receiver.write(lircWords(press(code))));
    await lesson(installed, [...keys, 'q']);
    writeFileSync(join(installed.folder, 'kodi-bridge.yaml'), `${config(', keytable: raw.toml')}\nkeymaps: raw.yaml`);
    await (await use(installed.start())).printed(/raw: reading/);
    for (const key of keys) await key();
    await eventually(() => assert.deepEqual(kodi.keys, ['up', 'down']));
  });
});

needing('kodi', 'lircd').describe('doctor', () => {
  const use = stopAfterEach();
  let [kodi, lircd] = [];
  before(async () => {
    lircd = await realLircd();
    kodi = await realKodi({ lircSocket: lircd.socket });
  });
  after(() => Promise.all([kodi.stop(), lircd.stop()]));

  async function finds(config, pattern, ...flags) {
    const { status, output } = await installation(/devices/.test(config) ? config : `devices: {}\n${config}`).command(
      'doctor',
      ...flags,
    );
    assert.match(output, pattern);
    assert.equal(status, /BROKEN/.test(pattern.source) ? 1 : 0, output);
  }

  it('exits 0 when all is well', () => finds('', /Kodi 20.\d answers.*fetches pictures.*All links work/s));
  it('finds Kodi closed to other machines, and says so once', () =>
    finds(
      'kodi: { host: 127.0.0.2 }',
      /BROKEN .*ports 9090 and 9777.*closed to other machines.*other systems.*\n(?!BROKEN)/,
    ));
  it('finds Kodi on other ports', () =>
    finds(
      'kodi: { rpc_port: 9091, event_port: 9778 }',
      /BROKEN .*listens on 9090: set rpc_port.*\nBROKEN .*listens on 9777: set event_port/,
    ));
  it('finds a picture address that Kodi cannot reach', () =>
    finds(
      'pictures: { url: "http://127.0.0.1:9" }',
      /BROKEN .*cannot reach the picture address http:\/\/127.0.0.1:9\. Set pictures.port/,
    ));
  it('finds a dead camera and a state folder that cannot be written', () =>
    finds(
      'state_dir: kodi-bridge.yaml/state\nevents: { a: { do: { notify: { image: "http://127.0.0.1:9/" } } } }',
      /BROKEN +picture: none from 127.0.0.1:9.*\nBROKEN +state: cannot write/,
    ));
  it('finds no fault in a lircd that nobody asked for', () =>
    finds('# The default devices.', /ok +ir: there is no lircd/));
  it("finds lircd's socket missing", () =>
    finds('devices: { ir: { type: lirc, socket: gone } }', /BROKEN +ir: .*does not exist.*Is lircd running/));

  it("finds lircd's socket forbidden", async () => {
    const closed = await use(realLircd());
    chmodSync(closed.socket, 0);
    const { folder } = installation(`devices: { ir: { type: lirc, socket: ${closed.socket} } }`);
    // Root may open anything, until it gives up that capability.
    const { output } = await finish(
      'setpriv',
      ['--bounding-set=-dac_override', '--inh-caps=-all', process.execPath, MAIN, 'doctor'],
      { cwd: folder },
    );
    assert.match(output, /BROKEN +ir: .*permission denied.*Add this user to the socket's group/);
  });

  // Kodi's stock Lircmap.xml knows this remote.
  const simulate = (key) => finish('irsend', ['-d', lircd.socket, 'SIMULATE', `0000000000000001 00 ${key} mceusb`]);
  const shared = () => `devices: { ir: { type: lirc, socket: ${lircd.socket} } }`;

  it('finds a Kodi that reads the same lircd. The bridge leaves it the keys that it knows', async () => {
    await finds(shared(), /warning +ir: the Kodi on this machine reads .* left to Kodi.*doctor --fix/);
    const bridge = await use(realBridge(shared(), {}, /to lircd/, /left to Kodi/));
    await simulate('KEY_RED');
    assert.deepEqual(await kodi.acted(1), ['red']);
    await lircd.press('KEY_GREEN');
    assert.deepEqual(await kodi.acted(1), ['green']);
    assert.match((await bridge.command('doctor')).output, /warning +ir: the Kodi on this machine/);
  });

  it('--fix has that Kodi hand lircd over for as long as the bridge runs, and --undo takes that back', async () => {
    const files = { 'k.yaml': 'keys: { KEY_RED: { button: green } }' };
    const bridge = await use(realBridge(`${shared()}\nkeymaps: k.yaml`, files, /acts twice/));
    async function redActsAs(...buttons) {
      await pause(1600);
      await simulate('KEY_RED');
      assert.deepEqual((await kodi.acted(buttons.length)).sort(), buttons);
    }
    const addon = join(kodi.home, '.kodi/addons/service.kodi-bridge');
    const declined = bridge.start('doctor', '--fix');
    declined.child.stdin.end('n\n');
    await declined.printed(/mending/);
    assert.match(declined.output, /--undo.*Nothing is changed.*BROKEN +ir: the Kodi on this machine reads/s);
    await redActsAs('green', 'red');
    assert.match(
      (await bridge.command('doctor', '--fix', '--yes')).output,
      /ok +ir: Kodi has handed it over.*All links work/s,
    );
    await redActsAs('green');
    await bridge.stop('SIGKILL');
    await redActsAs('red');
    await (await use(bridge.start())).printed(/Kodi hands over lircd/);
    assert.match((await bridge.command('doctor', '--undo')).output, /as it was before/);
    assert.ok(!existsSync(addon));
    await redActsAs('green', 'red');
    assert.ok(!existsSync(join(kodi.home, '.kodi/userdata/addon_data/service.kodi-bridge')));
  });

  needing('cec-client').it(
    'finds a CEC adapter that another program holds, and takes the word of a running bridge for its own',
    async () => {
      const bus = await use(cecBus());
      const config = `devices: { tv: { type: cec, adapter: ${bus.adapter} } }`;
      await use(realBridge(config, {}, /tv: ready/));
      await finds(`${config}\nhttp: false`, /BROKEN +tv: .* is in use. If Kodi runs here, disable its CEC adapter/);
      await finds(config, /ok +tv: ready/);
    },
  );

  needing('mosquitto').it('finds a wrong broker login', async () => {
    const broker = await use(realMosquitto({ config: 'allow_anonymous false' }));
    await finds(`mqtt: { url: "${broker.url}" }`, /BROKEN +mqtt: .*Check mqtt.username and mqtt.password/);
  });

  it('finds Kodis by mDNS when asked', async () => {
    execSync('ip link set lo multicast on && ip route add 224.0.0.0/4 dev lo src 127.0.0.1');
    const mdns = makeMdns();
    await use({ stop: () => mdns.destroy() });
    const answers = (name) => [
      {
        name: `Kodi (den).${name}`,
        type: 'SRV',
        data: { target: 'den.local', port: name.includes('udp') ? 9777 : 9999 },
      },
    ];
    mdns.on('query', ({ questions }) => mdns.respond({ answers: questions.flatMap(({ name }) => answers(name)) }));
    await finds('', /found "Kodi \(den\)": \{ host: 127.0.0.1, rpc_port: 9999, event_port: 9777 \}/, '--discover');
  });
});

needing('systemd-analyze').describe('service', () => {
  const everything = `leave_to_kodi: true\nhttp: { token: "\${BRIDGE_TOKEN}" }\nstate_dir: "my 100% state"\nevents: { a: { do: { ir: amp KEY_POWER } } }
devices: { a: { type: cec, adapter: /dev/ttyACM0 }, b: { type: joystick }, c: { type: mode2 }, d: { type: audio }, e: { type: lirc } }`;

  for (const [name, config] of Object.entries({ 'the defaults': '', 'every kind of device': everything })) {
    it(`prints a unit for ${name} that systemd accepts, with an exposure of at most 3.0`, async () => {
      const { status, output } = await installation(config).command('service');
      assert.equal(status, 0, output);
      const unit = join(folderWith({ 'kodi-bridge.service': output }), 'kodi-bridge.service');
      assert.deepEqual(await finish('systemd-analyze', ['verify', unit]), { status: 0, output: '' });
      const report = (await finish('systemd-analyze', ['security', '--offline=true', unit])).output;
      assert.ok(Number(/exposure level for .*: ([\d.]+)/.exec(report)[1]) <= 3, report);
      if (config)
        assert.match(
          output,
          /reads BRIDGE_TOKEN.*SupplementaryGroups=.*audio.*DeviceAllow=char-input r\n.*DeviceAllow=\/dev\/ttyACM0 rw/s,
        );
    });
  }
});
