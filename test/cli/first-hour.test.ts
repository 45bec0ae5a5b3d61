// What a newcomer types first, and what they should read then. The page's share is in test/real/page.test.ts.

import assert from 'node:assert/strict';
import { chmodSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { COMMANDS } from '../../src/cli/commands.ts';
import { helpFor } from '../../src/cli/shared/help.ts';
import { loadSetup } from '../../src/config/load.ts';
import { starterConfig } from '../../src/config/starter.ts';
import { sendingLircd } from '../docs/support/home.ts';
import { startCamera } from '../support/cameras/index.ts';
import { command } from '../support/command.ts';
import { fakeKodi } from '../support/fake-kodi.ts';
import { folderWith, load } from '../support/project.ts';
import { eventually, freePort, stopAfterEach } from '../support/running.ts';
import { jpeg, webServer } from '../support/web.ts';

describe("a newcomer's first hour", () => {
  const use = stopAfterEach();
  const camera = () =>
    use(
      webServer(({ url }, response) => (url === '/snap.jpg' ? response.end(jpeg('a')) : response.writeHead(404).end())),
    );
  const EVENT = 'events:\n  bell:\n    do:\n';
  const messages = {
    'kodi: { den: { host: a, port: 8080 } }': /unknown key "port". Leave it out: .* web port.* rpc_port, which is 9090/,
    'kodi: { port: 8080 }': /unknown key "port". Leave it out/,
    'kodi: { host: a, password: b }': /unknown key "password". Leave it out: .* no login/,
    'mqtt: { url: a, port: 1883 }': /unknown key "port". The host and the port go in the url/,
    'http: { port: 80 }': /go in listen/,
    'kodi: { rpc_port: 8080 }': /^config.yaml:1:19: warning: That is Kodi's web port/,
    'mqtt:\n  url: a\n  password: !secret mqtt_pw': /^config.yaml:3:13: warning: .*YAML tag.*kodi-bridge.env/,
    [`${EVENT}      notify: { title: "{{ value_json.name | upper }}" }`]:
      /^config.yaml:4:24: warning: this is not Jinja/,
    [`${EVENT}      notify: "{{ states('a.b') }}"`]: /warning: this is not Jinja/,
    [`${EVENT}      notify: "{% if a %}b{% endif %}"`]: /warning: this is not Jinja/,
    [`${EVENT}      - notify:\n        title: Bell`]:
      /^config.yaml:5:9: unknown key "title". If it belongs to "notify", indent it/m,
    'kodi:\nhost: a': /If it belongs to "kodi", indent it/,
    'kodi:\n  host:127.0.0.1': /^config.yaml:2:3: .*Put a space after the colon/,
    'kodi:\n  host:127.0.0.1\n  rpc_port: 1': /Put a space after the colon/,
    'kodi: { host:127.0.0.1 }': /Put a space after the colon/,
    'mqtt:\n  password:hunter2': /"password:\*\*\*". Put a space/,
    'http: { token: "$BRIDGE_TOKEN" }': /warning: .*Did you mean "\$\{BRIDGE_TOKEN\}"/,
    [`${EVENT}      noop\n${EVENT}      noop`]: /already given on line 1. Move what is under it there/,
    'kodi: { host: a }\n mqtt: { url: b }': /too many or too few spaces/,
    [`${EVENT}      notify: { image: "http:/me:pw@cam/a.jpg" }`]: /warning: this is read as a file/,
    'http: { listen: "${STATE_DIRECTORY}" }': /The value comes from STATE_DIRECTORY/,
    'editor: k.yaml': /warning: the editor stays off until there is an http.token/,
    'ir_codes: { amp power: nec 0x408 }': /1:13: warning: no device can send this key/,
  };
  for (const [config, expected] of Object.entries(messages))
    it(`${JSON.stringify(config)} gets a message that helps`, () => {
      const loaded = load(config);
      assert.match(loaded.messages.join('\n'), expected);
      assert.equal(!!loaded.setup, expected.source.includes('warning'));
    });

  it('init writes a config and a token that a new shell finds, and a second init changes nothing', async () => {
    const folder = folderWith();
    const first = command(folder, ['init', '--kodi', '127.0.0.1', '--broker', 'none', '--address', 'pi.local']);
    const { host } = await camera();
    first.child.stdin.end(`rtsp://${host}/live\nhttp://me:hunter2@${host}/wrong\nme:hunter2@${host}/snap.jpg\n`);
    const { status, out } = await first.exited;
    assert.equal(status, 0);
    assert.match(
      out,
      /snapshot.*gives no picture.*404.*gives a picture.*█.*On your phone, open http:\/\/pi.local:8977\/#token=\w{24}\n/s,
    );
    const contents = () => readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'));
    const before = contents();
    assert.doesNotMatch(readFileSync(join(folder, 'kodi-bridge.yaml'), 'utf8') + out, /hunter2/);
    assert.ok(before.join().includes(`http://me:hunter2@${host}/snap.jpg`));
    const [again, check] = await Promise.all(
      [['init', '--kodi', 'other', '--address', 'pi.local'], ['check']].map((args) => command(folder, args).exited),
    );
    assert.ok(again.out.includes(/http:.*/.exec(out.split('█').at(-1))[0]));
    assert.match(again.out, /--kodi is not used/);
    assert.match(check.out, /0 errors, 0 warnings/);
    assert.deepEqual(contents(), before);
  });

  it("init gives a package's config its camera, and never replaces one", async () => {
    const secrets = 'BRIDGE_TOKEN=abc\nDOORBELL_PICTURE=/usr/lib/kodi-bridge/config/doorbell.png\n# mine\n';
    const folder = folderWith({ 'kodi-bridge.yaml': starterConfig({ network: { kodi: 'a' } }, 'env'), env: secrets });
    const file = join(folder, 'env');
    chmodSync(file, 0o660);
    const init = async (url) => (await command(folder, ['init', '--camera', url]).exited).out;
    const { url } = await camera();
    assert.match(await init(`${url}/off?b=c`), /gives no picture.*Saved it in \S*env, as DOORBELL_PICTURE/s);
    assert.match(await init(`${url}/snap.jpg`), /--camera is not used.*Change DOORBELL_PICTURE in \S*env/);
    assert.equal(readFileSync(file, 'utf8'), `BRIDGE_TOKEN=abc\n# mine\nDOORBELL_PICTURE='${url}/off?b=c'\n`);
    assert.equal(statSync(file).mode & 0o777, 0o660);
  });

  it("init adds a camera that it knows to a package's config, and keeps the rest of that", async () => {
    const config = `${starterConfig({ network: { kodi: 'a' } }, 'env')}  mine: { do: noop } # stays\n`;
    const folder = folderWith({ 'kodi-bridge.yaml': config, env: 'BRIDGE_TOKEN=abc\nDOORBELL_PICTURE=doorbell.png\n' });
    const { host } = await use(startCamera('doorbird', { password: "a%b'#", picture: jpeg('a') }));
    const { out } = await command(folder, ['init', '--camera', `viewer:a%b'#@${host}`]).exited;
    assert.match(out, /It is: DoorBird D2101V.*Added the camera to the config/s);
    const { setup, problems, texts } = loadSetup(join(folder, 'kodi-bridge.yaml'), {});
    assert.deepEqual([problems, setup.cameras], [[], { door: { host, username: 'viewer', password: "a%b'#" } }]);
    assert.deepEqual(
      [setup.events.doorbell.camera, setup.pictureSources],
      [['door'], [{ from: 'camera', name: 'door' }]],
    );
    assert.match(Object.values(texts)[0], /^(?!.*a%b).*# stays\n$/s);
  });

  it('explain suggests the key that was meant', async () => {
    const run = async (key) => (await command(folderWith(), ['explain', key]).exited).out;
    const [typo, bare] = await Promise.all([run('KEY_UPP'), run('ok')]);
    assert.match(typo, /not mapped.\nDid you mean KEY_UP\?/);
    assert.match(bare, /^ok tap: button select/);
  });

  it('doctor knows a misspelt remote, and learn says that the bridge runs', async () => {
    const [kodi, lircd] = [await use(fakeKodi()), await use(sendingLircd())];
    const config = `kodi: { event_port: ${kodi.eventPort}, rpc_port: false }\ndevices: { ir: { type: lirc, socket: ${lircd.path} } }
http: { listen: ${await freePort()} }\nevents: { a: { do: [{ ir: ampp KEY_POWER }, { ir: amp KEY_POWR }, { ir: AMP key_power }] } }`;
    const folder = folderWith({ 'kodi-bridge.yaml': config });
    const bridge = await use(command(folder, []));
    await eventually(() => assert.match(bridge.err, /to lircd/));
    const learn = await use(command(folder, ['learn']));
    assert.deepEqual((await command(folder, ['doctor']).exited).out.match(/ir step: .*/g), [
      'ir step: unknown remote "ampp". Did you mean "amp"?',
      'ir step: amp: unknown key "KEY_POWR". Did you mean "KEY_POWER"?',
    ]);
    await eventually(() => assert.match(learn.err, /The bridge is running, so Kodi acts on these keys too/));
  });

  it("each command's help has an example, and explains every flag that the command takes", async () => {
    for (const [name, described] of COMMANDS) {
      const help = helpFor(name, described);
      assert.match(help, new RegExp(`^Example: kodi-bridge ${name} \\S`, 'm'));
      if (name === 'send' || name === 'run') continue;
      const refusal = await Promise.resolve(await described.load())
        .then((run) => run(['--zzzzzzzzzzzz']))
        .catch(({ message }) => message);
      assert.deepEqual(
        /one of: (.*)\./.exec(refusal)[1].split(', ').sort(),
        help.match(/(?<=^ {2}(-\w, )?)--(?!help)[\w-]+/gm).sort(),
        name,
      );
    }
  });
});
