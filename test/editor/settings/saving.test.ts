import assert from 'node:assert/strict';
import { appendFileSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { createBridge } from '../../../src/app/bridge.ts';
import { systemClock } from '../../../src/base/clock.ts';
import { chooseConfig } from '../../../src/config/running/choose.ts';
import { starterConfig } from '../../../src/config/starter.ts';
import { secretsPrefix } from '../../../src/editor/settings/secrets.ts';
import { startCamera } from '../../support/cameras/index.ts';
import { fakeKodi } from '../../support/fake-kodi.ts';
import { plugIn } from '../../support/input-records.ts';
import { lircWords, press } from '../../support/ir-signals.ts';
import { memoryLog } from '../../support/memory-log.ts';
import { folderWith } from '../../support/project.ts';
import { eventually, freePort, stopAfterEach } from '../../support/running.ts';
import { call, jpeg } from '../../support/web.ts';

const FIRST_EVENTS = starterConfig({}, '').replace(/^.*?(?=^events:)/ms, '');
const GARAGE = { show: 'Garage', do: [{ notify: { title: 'Garage: open #1', message: '[B]{ "a" }' } }] };

describe("the page's settings", () => {
  const use = stopAfterEach();

  async function home({ more = '', settings = 'settings: phone-settings.yaml', files = {} } = {}) {
    const [kodi, port] = [await use(fakeKodi()), await freePort()];
    const config = `kodi: ${kodi.config()}\ndevices: {}\nstate_dir: state\nhttp: { listen: ${port}, token: "\${BRIDGE_TOKEN}" }\n${settings}\n${more}\n`;
    const secrets = 'BRIDGE_TOKEN=main\nDOORBELL_PICTURE=bell.jpg\n';
    const folder = folderWith({ 'c.yaml': config, 'kodi-bridge.env': secrets, 'bell.jpg': jpeg('bell'), ...files });
    const log = memoryLog();
    const choose = chooseConfig({ flag: join(folder, 'c.yaml'), log, surroundings: () => ({ env: {} }) });
    let running = choose();
    async function reload() {
      running = choose();
      await bridge.apply(running.setup);
    }
    const bridge = await use(
      createBridge(running.setup, { clock: systemClock, log, host: { reloadKeys: reload, config: () => running } }),
    );
    await reload();
    await eventually(() => bridge.monitor.stateOf('transport', 'http') === 'up');
    const ask = (path, json, token = 'main') =>
      call(`http://127.0.0.1:${port}/api/${path}?token=${token}`, { json, method: json ? 'POST' : 'GET' });
    return {
      ...{ kodi, port, folder, log, ask, reload, bridge },
      running: () => running,
      save: (section, name, value) => ask('settings/save', { changes: [{ section, name, value }] }),
      read: (name = 'phone-settings.yaml') => readFileSync(join(folder, name), 'utf8'),
    };
  }
  const titleOn = (kodi) => eventually(() => kodi.called('GUI.ShowNotification').at(-1)?.title ?? false);

  it('are off without `settings`, so a config of 1.1.0 gains no power', async () => {
    const { ask, save, folder } = await home({ settings: 'editor: keys.yaml' });
    const answers = [await ask('settings'), await save('events', 'a', GARAGE), await ask('settings/try-camera', {})];
    assert.deepEqual(
      [...answers.map(({ status }) => status), (await ask('status')).json.can_set_up],
      [403, 403, 403, false],
    );
    assert.equal(existsSync(join(folder, 'phone-settings.yaml')), false);
  });

  for (const line of ['version: 1', 'version: "1"', 'Version: 1', 'version:', ''])
    it(`are read from a file that starts with \`${line}\``, async () => {
      const { running, ask } = await home({
        files: { 'phone-settings.yaml': `${line}\nevents: { garage: ${JSON.stringify(GARAGE)} }` },
      });
      assert.deepEqual([running().problems, (await ask('events/garage', {})).status], [[], 202]);
    });

  it('are refused in a later format, whose file stays as it is', async () => {
    const { running, reload, save, read, folder } = await home();
    writeFileSync(join(folder, 'phone-settings.yaml'), 'version: 2\n');
    await reload();
    assert.match(running().problems[0].message, /reads settings of version 1, not 2\./);
    assert.notEqual((await save('events', 'garage', GARAGE)).status, 200);
    assert.equal(read(), 'version: 2\n');
  });

  it('save an event that is in force at once, comes back as it was sent, and can be undone', async () => {
    const { ask, save, kodi, read } = await home();
    const { entries, can_undo } = (await save('events', 'garage', GARAGE)).json;
    assert.deepEqual(
      [entries.events.map(({ name, is_own, value }) => [name, is_own, value]), can_undo],
      [[['garage', true, GARAGE]], true],
    );
    assert.match(read(), /^version: 1\nevents:\n {2}garage:\n/m);
    await ask('events/garage', {});
    assert.equal(await titleOn(kodi), 'Garage: open #1');
    assert.deepEqual((await ask('settings/undo', {})).json.entries.events, []);
    assert.equal((await ask('events/garage', {})).status, 404);
  });

  it('add a second Kodi behind the first, which gets the toasts too', async () => {
    const [{ ask, save }, bedroom] = [await home(), await use(fakeKodi())];
    const { entries } = (
      await save('kodi', '2', { host: '127.0.0.1', event_port: bedroom.eventPort, rpc_port: bedroom.rpcPort })
    ).json;
    assert.deepEqual(
      entries.kodi.map(({ name, is_own }) => [name, is_own]),
      [
        ['kodi', false],
        ['2', true],
      ],
    );
    await ask('settings/try', { steps: [{ notify: { title: 'Hello', kodi: ['2'] } }] });
    assert.equal(await titleOn(bedroom), 'Hello');
  });

  const step = (one) => ['events', 'a', { do: [one] }];
  for (const [what, change] of Object.entries({
    exec: step({ exec: ['id'] }),
    request: step({ request: { url: 'http://127.0.0.1:1/' } }),
    rpc: step({ rpc: 'Addons.ExecuteAddon' }),
    'a bare built-in': step('RunScript(a.py)'),
    'a built-in that is not listed': step({ action: 'System.Exec(id)' }),
    'a second step in one map': step({ wait: '1s', exec: ['id'] }),
    'a step in other capitals': step({ EXEC: ['id'] }),
    'a raw CEC frame': step({ cec: '10:04' }),
    'a file as the picture': step({ notify: { image: '/etc/passwd' } }),
    'a URL as the picture': step({ notify: { image: 'http://127.0.0.1:1/' } }),
    "another secret's name as the picture": step({ notify: { image: '${BRIDGE_TOKEN}' } }),
    'the first picture, where the config has none': step({ notify: { image: '${DOORBELL_PICTURE}' } }),
    "a secret's name in a title": step({ notify: { title: 'a ${BRIDGE_TOKEN}' } }),
    "a secret's name as a user": ['cameras', 'a', { host: 'cam', username: '${BRIDGE_TOKEN}' }],
    "a secret's name as a host": ['kodi', 'a', { host: '${BRIDGE_TOKEN}.example' }],
    'a token of its own choice': ['events', 'a', { ...GARAGE, token: 'mine' }],
    'a second line in a password': ['cameras', 'a', { host: 'cam', username: 'a', password: 'a\nBRIDGE_TOKEN=b' }],
    "a device's path": ['add_devices', 'a', { type: 'evdev', path: '/dev/sda' }],
    "a device's command": ['add_devices', 'a', { type: 'cec', command: 'sh' }],
    "a broker's key file": ['mqtt', 'mqtt', { url: 'mqtts://a', key: '/etc/shadow' }],
    'another section': ['keymaps', 'a', 'a.yaml'],
  }))
    it(`refuse ${what}, and write nothing`, async () => {
      const { ask, save, folder } = await home();
      const before = readdirSync(folder);
      assert.deepEqual([(await save(...change)).status, readdirSync(folder)], [403, before]);
      if (change[2].do && !change[2].token)
        assert.equal((await ask('settings/try', { steps: change[2].do })).status, 403);
    });

  it('save nothing that has a mistake, or that leaves one in a keymap, and keep no password of it', async () => {
    const files = {
      'k.yaml': 'keys: { KEY_A: { event: garage } }',
      'phone-settings.yaml': 'events: { garage: { do: noop } }\n',
    };
    const { save, read } = await home({ more: 'keymaps: k.yaml', files });
    assert.match((await save('events', 'garage', null)).json.error, /k.yaml, line 1: unknown event "garage"/);
    assert.match((await save('events', 'b', { for: 'soon', ...GARAGE })).json.error, /expected a duration/);
    assert.match(
      (await save('cameras', 'b', { host: 'a b', username: 'a', password: 'hunter2' })).json.error,
      /is not a host/,
    );
    assert.deepEqual([read(), /hunter2/.test(read('kodi-bridge.env'))], [files['phone-settings.yaml'], false]);
  });

  it('show what the config defines, and do not change it', async () => {
    const more =
      'mqtt: { url: "mqtt://me:hunter2@127.0.0.1:1" }\nevents: { Gate: { do: { request: { url: "http://gate/hunter2" } } } }';
    const { ask, save } = await home({ more });
    const { json, bytes } = await ask('settings');
    assert.deepEqual(json.entries.events, [
      { name: 'Gate', about: 'When it is called: request http://gate', is_own: false, value: null },
    ]);
    assert.doesNotMatch(`${bytes}`, /hunter2/);
    for (const change of [
      ['events', 'gate', GARAGE],
      ['events', 'Gate', null],
      ['mqtt', 'mqtt', { url: 'other' }],
      ['kodi', 'kodi', { host: 'a' }],
    ])
      assert.match((await save(...change)).json.error, /is set in the config/);
  });

  it('take the place of the first doorbell, with its picture, until somebody changes that in the config', async () => {
    const { ask, save, kodi, folder, reload, running } = await home({ more: FIRST_EVENTS });
    const [{ is_own, value }] = (await ask('settings')).json.entries.events;
    value.do[0].notify.title = 'Ding';
    assert.deepEqual([is_own, (await save('events', 'doorbell', value)).status, running().problems], [true, 200, []]);
    await ask('events/doorbell', {});
    assert.equal(await titleOn(kodi), 'Ding');
    assert.deepEqual((await call(kodi.called('GUI.ShowNotification')[0].image, { method: 'GET' })).bytes, jpeg('bell'));
    appendFileSync(join(folder, 'c.yaml'), '    cooldown: 5s\n');
    await reload();
    assert.match(
      running()
        .problems.map(({ file, message }) => `${file} ${message}`)
        .join(),
      /phone-settings.yaml the config has this too/,
    );
    assert.equal(running().setup.events.doorbell.do[0].notify.title, 'Doorbell');
  });

  for (const [where, path, secrets] of [
    ['beside the config', 'phone-settings.yaml', 'kodi-bridge.env'],
    ['in another folder', 'state/phone-settings.yaml', 'state/kodi-bridge.env'],
  ])
    it(`${where}, keep a password out of their file and their answers, and give it to no other host`, async () => {
      const password = `a%b '\${BRIDGE_TOKEN}" #`;
      const { ask, save, read, folder, running, log } = await home({ settings: `settings: ${path}` });
      const door = { host: '127.0.0.1:1', username: 'viewer' };
      const answers = [
        await save('cameras', 'door', { ...door, password }),
        await save('cameras', 'yard', { url: 'http://127.0.0.1:1/hunter2?pwd=a%b' }),
      ];
      answers.push(await save('cameras', 'door', door));
      assert.equal(running().setup.cameras.door.password, password);
      assert.doesNotMatch([read(path), ...log.lines, ...answers.map(({ bytes }) => bytes)].join(), /a%b|hunter2/);
      assert.deepEqual(
        [statSync(join(folder, secrets)).mode & 0o77, answers[2].json.entries.cameras[0].value],
        [0, door],
      );
      await save('cameras', 'door', { ...door, host: '127.0.0.1:2' });
      assert.equal(running().setup.cameras.door.password, undefined);
      await save('cameras', 'door', { ...door, host: '127.0.0.1:2', password: 'other' });
      for (const _ of [1, 2]) await ask('settings/undo', {});
      assert.deepEqual([running().setup.cameras.door, /other/.test(read(secrets))], [{ ...door, password }, false]);
    });

  it('leave the passwords of a second bridge, and one that has moved into a config with a mistake', async () => {
    const { save, read, folder, reload } = await home();
    await save('cameras', 'door', { host: '127.0.0.1:1', username: 'viewer', password: 'moved' });
    appendFileSync(join(folder, 'kodi-bridge.env'), `${secretsPrefix('other.yaml')}00000000_PASSWORD=others\n`);
    appendFileSync(join(folder, 'c.yaml'), `${read().replace('version: 1', '')}oops: 1\n`);
    writeFileSync(join(folder, 'phone-settings.yaml'), 'version: 1\n');
    await reload();
    assert.equal((await save('events', 'garage', GARAGE)).status, 200);
    assert.match(read('kodi-bridge.env'), /=moved\n.*=others\n/);
  });

  it('give an event a token, which stays through a change and through a mistake in the config', async () => {
    const { ask, save, folder, reload, read } = await home();
    await save('events', 'bell', { ...GARAGE, token: true });
    const { token } = (await ask('settings/token', { event: 'bell' })).json;
    const { bytes } = await save('events', 'bell', { ...GARAGE, show: 'Bell', token: true });
    assert.deepEqual([token.length, `${bytes}${read()}`.includes(token)], [24, false]);
    appendFileSync(join(folder, 'c.yaml'), 'oops: [');
    await reload();
    assert.deepEqual(
      [(await ask('events/bell', {}, token)).status, (await ask('settings', undefined, token)).status],
      [202, 401],
    );
    assert.equal((await save('events', 'garage', GARAGE)).status, 200);
  });

  it('keep the comments and the entries that were written by hand, and name a mistake there by its line', async () => {
    const text = '\ufeff# mine\r\nversion: 1\r\nevents:\r\n  old: { do: [{ exec: [a, 007] }] } # stays\r\n';
    const { save, read, folder, reload, running } = await home({ files: { 'phone-settings.yaml': text } });
    const { entries } = (await save('events', 'garage', GARAGE)).json;
    assert.deepEqual(
      entries.events.map(({ is_own, value }) => [is_own, value]),
      [
        [true, null],
        [true, GARAGE],
      ],
    );
    assert.match(read(), /^# mine\n.*007.*# stays/s);
    writeFileSync(join(folder, 'phone-settings.yaml'), 'version: 1\nhttp: {}\nevents:\n  a: { do: noop, fro: 1s }');
    await reload();
    assert.deepEqual(
      running().problems.map(({ file, line }) => `${file.replace(folder, '')}:${line}`),
      ['/phone-settings.yaml:2', '/phone-settings.yaml:4'],
    );
    assert.deepEqual([running().runs, Object.keys(running().setup.events)], ['last-good', ['old', 'garage']]);
  });

  it('try a camera before it is saved, and a wrong password only once', async () => {
    const [{ ask }, camera] = [
      await home(),
      await use(startCamera('dahua', { password: 'right', picture: jpeg('a') })),
    ];
    const attempt = async (password) =>
      (await ask('settings/try-camera', { value: { host: camera.host, username: 'viewer', password } })).json;
    for (const _ of [1, 2])
      assert.match((await attempt('wrong')).error, /^The camera gives no picture: the login was refused/);
    const picture = `data:image/jpeg;base64,${jpeg('a').toString('base64')}`;
    assert.deepEqual(
      [await attempt('right'), camera.failedLogins.length],
      [{ label: 'Amcrest AD110', has_button: true, picture }, 1],
    );
  });

  it("learn an amplifier's key under a name, send it, and do not take it for a press", async () => {
    const { ask, folder, read, running, kodi, reload } = await home();
    const receiver = await use(plugIn(join(folder, 'lirc')));
    appendFileSync(join(folder, 'c.yaml'), 'add_devices: { raw: { type: mode2, path: lirc, send_path: sent } }\n');
    writeFileSync(join(folder, 'sent'), '');
    await reload();
    let answer;
    void ask('settings/learn-ir', { remote: 'amp', key: 'power' }).then((given) => (answer = given));
    await eventually(() =>
      receiver
        .write(lircWords(press({ protocol: 'nec', scancode: 0x408 })))
        .then(() => pause(150))
        .then(() => answer !== undefined),
    );
    assert.deepEqual(
      [answer.json.ir_keys, read().endsWith('ir_codes:\n  amp power: nec 0x408\n')],
      [['amp power'], true],
    );
    assert.equal((await ask('settings/try', { steps: [{ ir: 'amp power' }] })).status, 200);
    assert.ok(read('sent').length > 0);
    assert.deepEqual([running().setup.devices[0].keys, kodi.keys], [[], []]);
  });

  it("give the remote back when the phone stops waiting for an amplifier's key, and save none", async () => {
    const { port, folder, log, reload, ask } = await home();
    const receiver = await use(plugIn(join(folder, 'lirc')));
    appendFileSync(join(folder, 'c.yaml'), 'add_devices: { raw: { type: mode2, path: lirc } }\n');
    await reload();
    const leaving = new AbortController();
    const url = `http://127.0.0.1:${port}/api/settings/learn-ir?token=main&remote=amp&key=power`;
    const learning = fetch(url, { method: 'POST', signal: leaving.signal }).catch(() => {});
    await ask('settings');
    await pause(200);
    leaving.abort();
    await learning;
    await ask('settings');
    await eventually(async () => {
      await receiver.write(lircWords(press({ protocol: 'nec', scancode: 0x408 })));
      await pause(400);
      return /nec_0x408 .*is not mapped/.test(log.lines.join());
    });
    assert.deepEqual((await ask('settings')).json.ir_keys, []);
  });
});
