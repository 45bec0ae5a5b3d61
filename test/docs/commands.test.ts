import assert from 'node:assert/strict';
import { readFileSync, symlinkSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { command } from '../support/command.ts';
import { fakeKodi } from '../support/fake-kodi.ts';
import { fakeLircd } from '../support/fake-lircd.ts';
import { press } from '../support/ir-signals.ts';
import { folderWith } from '../support/project.ts';
import { eventually, freePort, stopAfterEach } from '../support/running.ts';
import { call, jpeg } from '../support/web.ts';
import { cecClient, GET, sendingLircd } from './support/home.ts';

const CONFIG = 'kodi-bridge.yaml';
const once = (files, line) => command(folderWith(files), line.split(' ')).exited;

describe('commands.md', () => {
  const use = stopAfterEach();

  it('doctor and service take --config, and exit 2 when it is bad', async () => {
    const lines = ['doctor', 'service'];
    const files = { bad: 'timing: { hold: 5 }', [CONFIG]: 'other: 1' };
    const runs = await Promise.all(lines.map((line) => once(files, `${line} --config bad`)));
    assert.deepEqual(
      runs.map(({ status, out, err }) => [status, /bad:1:17/.test(out + err)]),
      lines.map(() => [2, true]),
    );
  });

  it('check exits 0 for warnings, and finds kodi-bridge.yml before ~/.config/kodi-bridge/config.yaml', async () => {
    const own = { '.config/kodi-bridge/config.yaml': 'events: { e: { do: Stopp } }' };
    const [near, far] = await Promise.all([once({ ...own, 'kodi-bridge.yml': '' }, 'check'), once(own, 'check')]);
    assert.deepEqual([near.status, near.out, far.status], [0, 'kodi-bridge.yml: 0 errors, 0 warnings.\n', 0]);
    assert.match(far.out, /\.config\/kodi-bridge\/config\.yaml: 0 errors, 1 warning/);
  });

  it('run exits 1 as the second bridge on a config that it reaches through a link', async () => {
    const kodi = await use(fakeKodi());
    const folder = folderWith({ [CONFIG]: `kodi: ${kodi.config()}\ndevices: {}\nhttp: false` });
    symlinkSync(CONFIG, join(folder, 'link.yaml'));
    const first = await use(command(folder, ['run']));
    await eventually(() => /connected to Kodi/.test(first.err));
    const second = await use(command(folder, ['run', '--config', 'link.yaml']));
    await eventually(() => /connected to Kodi|another bridge/.test(second.err));
    assert.match(second.err, /another bridge is running/);
    assert.equal((await second.exited).status, 1);
  });

  it('watch --frames --json shows each CEC frame decoded, and with no bridge running sends nothing', async () => {
    const kodi = await use(fakeKodi());
    const client = cecClient('TRAFFIC: [ 1]\t>> 01:44:01');
    const config = `kodi: ${kodi.config()}\ndevices: { tv: { type: cec, command: ${client.path} } }\nhttp: false`;
    const watch = await use(command(folderWith({ [CONFIG]: config }), ['watch', '--frames', '--json']));
    await eventually(() => /"frame"/.test(watch.out) && /"key"/.test(watch.out));
    const lines = (await watch.stop()).out.trimEnd().split('\n');
    const { frame, meaning } = lines.map((line) => JSON.parse(line)).find(({ type }) => type === 'frame');
    assert.deepEqual([frame, meaning, kodi.keys], ['01:44:01', 'tv > recorder1: key pressed KEY_UP', []]);
  });

  describe('explain', () => {
    const files = {
      [CONFIG]: 'keymaps: k\ndevices: { pad: { type: evdev, path: event0 } }',
      k: 'remote: sofa\nkeys: { KEY_A: { layer: enter amp } }\nlayers:\n  amp: { keys: { KEY_UP: VolumeUp } }',
    };
    const explain = async (line) => Object.values(await once(files, `explain ${line}`)).join(' ');

    it('takes --remote and --layer', async () =>
      assert.match(await explain('KEY_UP --remote sofa --layer amp'), /^0 KEY_UP tap: VolumeUp.*\(k:4\)/));

    it('takes --layer in any letter case', async () =>
      assert.match(await explain('KEY_UP --remote sofa --layer Amp'), /^0 KEY_UP tap: VolumeUp/));

    it("gives the steps that would run for a pad's button under its kernel's name", async () =>
      assert.match(await explain('BTN_SOUTH'), /^0 BTN_SOUTH tap: button select/));
  });

  it('learn replaces no file without --force, and does with it, for the device that --device names', async () => {
    const [lircd, other] = [await use(fakeLircd()), await use(fakeLircd())];
    const devices = `devices: { a: { type: lirc, socket: ${other.path} }, b: { type: lirc, socket: ${lircd.path} } }`;
    const folder = folderWith({ [CONFIG]: devices, 'sofa.yaml': '# mine' });
    const text = () => readFileSync(join(folder, 'sofa.yaml'), 'utf8');
    assert.deepEqual([(await command(folder, ['learn', 'sofa.yaml']).exited).status, text()], [2, '# mine']);
    const learn = await use(command(folder, ['learn', 'sofa.yaml', '--force', '--device', 'b']));
    await eventually(() => /Press Up/.test(learn.out));
    lircd.press('KEY_A');
    await eventually(() => /Press Down/.test(learn.out));
    learn.child.stdin.write('q\n');
    assert.deepEqual([(await learn.exited).status, other.connections], [0, 0]);
    assert.match(text(), /KEY_A: \{ button: up \}/);
  });

  describe('notify', () => {
    it('takes a message, --duration and --kodi, and has no outbox for a Kodi that is off', async () => {
      const [den, shed, port] = [await use(fakeKodi()), await use(fakeKodi()), await freePort()];
      const kodis = `den: ${den.config()}, shed: ${shed.config()}, attic: { event_port: ${port}, rpc_port: ${port} }`;
      const folder = folderWith({ [CONFIG]: `kodi: { ${kodis} }` });
      const line = 'notify Door Open --duration 8s --kodi DEN --kodi attic';
      assert.equal((await command(folder, line.split(' ')).exited).status, 1);
      assert.deepEqual(
        [den.called('GUI.ShowNotification'), shed.called('GUI.ShowNotification')],
        [[{ title: 'Door', message: 'Open', displaytime: 8000 }], []],
      );
      assert.throws(() => readFileSync(join(folder, 'state/outbox')), { code: 'ENOENT' });
    });

    it('serves --image on `pictures.port`, which a firewall lets through', async () => {
      const [kodi, port] = [await use(fakeKodi()), await freePort()];
      const files = { [CONFIG]: `kodi: ${kodi.config()}\npictures: { port: ${port} }`, 'a.jpg': jpeg('door') };
      await use(command(folderWith(files), ['notify', 'Door', '--image', 'a.jpg']));
      const { image } = await eventually(() => kodi.called('GUI.ShowNotification')[0] ?? false);
      assert.deepEqual([(await call(image, GET)).bytes, Number(new URL(image).port)], [jpeg('door'), port]);
    });
  });

  it('send takes --kodi in any letter case', async () => {
    const kodi = await use(fakeKodi());
    const { status, err } = await once({ [CONFIG]: `kodi: { den: ${kodi.config()} }` }, 'send --kodi Den -a Stop');
    assert.equal(status, 0, err);
    await eventually(() => assert.deepEqual(kodi.keys, ['Stop']));
  });

  it('remotes --json gives the keys of one remote', async () => {
    const lircd = await use(sendingLircd());
    const files = { [CONFIG]: `devices: { ir: { type: lirc, socket: ${lircd.path} } }` };
    assert.deepEqual(JSON.parse((await once(files, 'remotes amp --json')).out), [
      { device: 'ir', names: ['KEY_POWER'] },
    ]);
  });

  it('decode reads standard input, names each RC-6A variant, and writes a drawing beside the codes', async () => {
    const codes = { rc6_6a_20: 0x12345, rc6_6a_24: 0x123456, rc6_6a_32: 0x12345678 };
    const signal = Object.entries(codes).flatMap(([protocol, scancode]) => press({ protocol, scancode }));
    const folder = folderWith();
    const decode = command(folder, ['decode', '-', '--svg', 'out.svg']);
    decode.child.stdin.end(signal.map((length) => `${length > 0 ? 'pulse' : 'space'} ${Math.abs(length)}\n`).join(''));
    assert.match((await decode.exited).out, /^rc6_6a_20 0x12345\nrc6_6a_24 0x123456\nrc6_6a_32 0x1234\w{4}\n$/);
    assert.match(readFileSync(join(folder, 'out.svg'), 'utf8'), /^<svg/);
  });

  it('service names this Node, this config and this user or --user, and only the kinds of device in use', async () => {
    const folder = folderWith({ [CONFIG]: 'devices: { pad: { type: joystick } }\nhttp: { token: "${TOKEN}" }' });
    const [own, named] = await Promise.all(
      [[], ['--user', 'kodi']].map(async (more) => (await command(folder, ['service', ...more]).exited).out),
    );
    const values = (unit, key) => [...unit.matchAll(new RegExp(`^${key}=(.*)`, 'gm'))].map(([, value]) => value);
    const [words] = values(own, 'ExecStart').map((line) => line.split(' '));
    assert.deepEqual([words[0], words.at(-1)], [process.execPath, join(folder, CONFIG)]);
    assert.deepEqual([values(own, 'User'), values(named, 'User')], [[userInfo().username], ['kodi']]);
    assert.deepEqual(values(own, 'EnvironmentFile'), ['-/etc/kodi-bridge/env']);
    assert.match(values(own, 'DeviceAllow').join(), /^char-input r(,\/dev\/input\/js0 rw?)?$/);
  });
});
