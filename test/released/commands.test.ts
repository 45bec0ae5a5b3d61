import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { createPlace, freePort } from './support/command.ts';
import { arrives, assertFits, assertHas, eventually, PATIENCE, together } from './support/expect.ts';
import { fakeKodi } from './support/kodi.ts';
import { necMode2, necPulses, necSamples } from './support/signals.ts';
import { fakeLircd } from './support/sockets.ts';
import { clientOf, PNG } from './support/web.ts';

const COMMANDS = 'run check doctor watch explain learn notify send remotes decode service'.split(' ');
const KEYMAP = `remote: sofa
keys:
  KEY_RED: { tap: Back, hold: Stop }
windows:
  Home:
    KEY_RED: Info
`;

describe('1.0.0: commands', function () {
  this.timeout(PATIENCE);
  const places = [];
  after(() => Promise.all(places.map((place) => place.close())));

  /** A folder whose config leads to two fake Kodis and a fake lircd. */
  async function setUp(changes = {}) {
    const place = createPlace();
    places.push(place);
    const [den, bedroom, lircd] = await Promise.all(
      [fakeKodi(), fakeKodi(), fakeLircd(place.path('lircd'))].map(place.keep),
    );
    const config = {
      kodi: { den: den.settings, bedroom: bedroom.settings },
      devices: { ir: { type: 'lirc', socket: 'lircd' } },
      keymaps: ['sofa.yaml'],
      http: false,
      ...changes,
    };
    const configure = (more, name = 'kodi-bridge.yaml') => place.write(name, { ...config, ...more });
    configure();
    place.write('sofa.yaml', KEYMAP);
    place.write('bad.yaml', 'timing:\n  no_such_key: 1\n');
    async function gives(line, expected, options) {
      const result = await place.run(Array.isArray(line) ? line : line.split(' '), options);
      assertFits({ line, ...result }, { line, status: 0, ...expected });
      return result;
    }
    async function allGive(...lines) {
      const runs = lines.map(([line, expected, options]) => ({
        args: line.split(' '),
        expected: { status: 0, ...expected },
        options,
      }));
      const results = await place.runAll(runs);
      for (const [index, [line]] of lines.entries())
        assertFits({ line, ...results[index] }, { line, ...runs[index].expected });
    }
    const read = (name) => readFileSync(place.path(name), 'utf8');
    return { ...place, den, bedroom, lircd, configure, gives, allGive, read };
  }

  async function withHttp() {
    const port = await freePort();
    return { ...(await setUp({ http: { listen: `127.0.0.1:${port}` } })), web: clientOf(port) };
  }

  /** Presses until the lesson names the key, since only the wording would tell when it has begun to listen. */
  async function teach(lesson, name, press) {
    await eventually(() => {
      if (!lesson.stdout.includes(name)) press();
      assert.ok(lesson.stdout.includes(name), lesson.stdout + lesson.stderr);
    });
    lesson.child.stdin.write('q\n');
    assert.equal(await lesson.ended, 0);
  }

  together({
    async 'run is the default, reloads, refuses a second one with 1, and ends with 0'() {
      const { start, write, web, lircd, den } = await withHttp();
      const bridge = start(['--verbose'], { env: { JOURNAL_STREAM: '8:1' } });
      await web.ready(['ir']);
      const second = start(['run']);
      write('sofa.yaml', 'keys: { KEY_BLUE: Screenshot }');
      bridge.child.kill('SIGHUP');
      await eventually(() => {
        lircd.press('sofa', 'KEY_BLUE', 'KEY_WAKEUP');
        assertHas(den.input, 'Screenshot');
      });
      assert.equal(await second.ended, 1);
      assert.equal(await bridge.stop('SIGINT'), 0);
      for (const level of [6, 7]) assert.match(bridge.stderr, new RegExp(`^<${level}>`, 'm'));
    },

    async 'run --dry-run -v sends nothing, and watch exits 1 when the bridge stops'() {
      const { start, web, lircd, den } = await withHttp();
      const bridge = start(['run', '--dry-run', '-v']);
      await web.ready(['ir']);
      const watch = start(['watch']);
      await eventually(() => assert.notEqual(watch.stdout, ''));
      lircd.press('sofa', 'KEY_PLAYPAUSE');
      await eventually(() => assertFits([bridge.stderr, watch.stdout], [/PlayPause/, /KEY_PLAYPAUSE/]));
      assert.equal(await bridge.stop(), 0);
      assert.equal(await watch.ended, 1);
      assert.deepEqual(den.input, []);
    },

    async 'watch opens the devices itself when no bridge runs, and sends nothing'() {
      const { start, lircd, den } = await setUp();
      const watch = start(['watch', '--json']);
      await eventually(() => assert.equal(lircd.clients.size, 1));
      lircd.press('sofa', 'KEY_OK');
      const key = { type: 'key', device: 'ir', remote: 'sofa', key: 'KEY_OK', gesture: 'tap', steps: 'button select' };
      await eventually(() => assertHas(watch.stdout.trim().split('\n').map(JSON.parse), key));
      assert.equal(await watch.stop(), 0);
      assert.deepEqual(den.input, []);
    },

    async 'help and --version'() {
      const { allGive } = await setUp();
      await allGive(
        ...COMMANDS.map((name) => ['--help', { stdout: new RegExp(`\\b${name}\\b`) }]),
        ...COMMANDS.map((name) => [`${name} --help`, { stdout: /\S/ }]),
        ['help explain', { stdout: /--window/ }],
        // Running --discover would send to the whole network.
        ['doctor -h', { stdout: /--discover/ }],
        ['send -?', { stdout: /--action/ }],
        ['--version', { stdout: /^\d+\.\d+\.\d+\S*\n$/ }],
      );
    },

    async 'bad usage and a bad config exit 2'() {
      const { gives, allGive, den } = await setUp();
      await gives('run -c bad.yaml', { status: 2, stderr: /\S/ });
      const lines = [
        'no-such-command',
        'check --no-such-flag',
        'explain',
        'send --action Back stray',
        'notify Hello --kodi nowhere',
        'learn sofa.yaml',
        'decode missing.txt',
        ...['watch', 'explain KEY_OK', 'learn', 'notify Hello', 'send -a Back', 'remotes', 'service'].map(
          (line) => `${line} --config bad.yaml`,
        ),
      ];
      await allGive(...lines.map((line) => [line, { status: 2, stderr: /\S/ }]), ['doctor -c bad.yaml', { status: 2 }]);
      assert.deepEqual([...den.input, ...den.toasts], []);
    },

    async check() {
      const { allGive } = await setUp();
      const problem = { severity: 'error', file: 'bad.yaml', line: 2, column: 3, message: String };
      await allGive(
        ['check --json', { json: { ok: true, files: [/kodi-bridge\.yaml$/, /sofa\.yaml$/] } }],
        ['--config=bad.yaml check --json', { status: 2, json: { ok: false, problems: { 0: problem } } }],
        ['-c bad.yaml check', { status: 2, stdout: /^bad\.yaml:2:3: /m }],
      );
    },

    async 'the config is found in the same places, in the same order'() {
      const { allGive, write, path } = await setUp();
      for (const name of ['a/kodi-bridge.yaml', 'a/kodi-bridge.yml', 'b/kodi-bridge.yml', 'named.yaml'])
        write(name, '{}');
      for (const folder of ['xdg', 'home/.config']) write(`${folder}/kodi-bridge/config.yaml`, '{}');
      const XDG_CONFIG_HOME = path('xdg');
      const finds = (file, cwd, env) => [
        'check --json',
        { json: { files: [file] } },
        { cwd, env: { KODI_BRIDGE_CONFIG: undefined, ...env } },
      ];
      await allGive(
        finds(/named\.yaml$/, 'a', { KODI_BRIDGE_CONFIG: path('named.yaml') }),
        finds(/kodi-bridge\.yaml$/, 'a', { XDG_CONFIG_HOME }),
        finds(/kodi-bridge\.yml$/, 'b', { XDG_CONFIG_HOME }),
        finds(/xdg\/kodi-bridge\/config\.yaml$/, 'home', { XDG_CONFIG_HOME }),
        finds(/\.config\/kodi-bridge\/config\.yaml$/, 'home', {}),
      );
    },

    async explain() {
      const { allGive } = await setUp();
      const hold = { gesture: 'hold', steps: ['Stop'], repeats: false, after_ms: 500, file: /sofa\.yaml$/, line: 3 };
      const json = { key: 'KEY_RED', bindings: [hold], other_windows: [/^home$/i], other_remotes: [] };
      await allGive(
        ['explain KEY_RED --remote sofa --gesture hold --json', { json }],
        ['explain KEY_RED --json', { json: { bindings: [{ steps: ['button red'] }], other_remotes: ['sofa'] } }],
        ['explain NO_SUCH_KEY --json', { json: { bindings: [] } }],
        ['explain KEY_RED --remote sofa --window Home', { stdout: /Info/ }],
      );
    },

    async doctor() {
      const { gives, configure } = await setUp();
      const { json } = await gives('doctor --json', { json: { ok: true } });
      for (const subject of ['config', 'den', 'bedroom', 'ir', 'state'])
        assertHas(json.findings, { subject, status: 'ok', message: String });
      configure({ devices: { ir: { type: 'lirc', socket: 'missing' } } });
      const broken = await gives('doctor --json', { status: 1, json: { ok: false } });
      assertHas(broken.json.findings, { subject: 'ir', status: 'broken', message: String });
    },

    async notify() {
      const { gives, write, configure, keep, den, bedroom } = await setUp();
      write('visitor.png', PNG);
      await gives('notify Door Look --image visitor.png --via rpc --duration 8s --kodi bedroom');
      await gives('notify All');
      const door = { via: 'rpc', title: 'Door', message: 'Look', displaytime: 8000, picture: PNG };
      assertFits(bedroom.toasts, [door, { title: 'All', message: '' }]);
      assertFits(den.toasts, [{ title: 'All' }]);
      configure({ kodi: (await keep(fakeKodi({ off: true }))).settings });
      await gives('notify Lost --via rpc', { status: 1 });
    },

    async 'the state goes to the same folders'() {
      const { gives, write, path, den } = await setUp();
      write('visitor.png', PNG);
      for (const [folder, env] of [
        ['systemd', { STATE_DIRECTORY: `${path('systemd')}:${path('second')}`, XDG_STATE_HOME: path('xdg') }],
        ['xdg/kodi-bridge', { XDG_STATE_HOME: path('xdg') }],
        ['home/.local/state/kodi-bridge', {}],
      ]) {
        await gives('notify Door --image visitor.png --via eventserver --kodi den', {}, { env });
        assert.ok(existsSync(path(`${folder}/icon-den.json`)), folder);
      }
      await arrives(den.toasts, { via: 'eventserver', title: 'Door', picture: PNG });
    },

    async "send takes kodi-send's flags"() {
      const { gives, bedroom } = await setUp();
      const sends =
        '--button up --keymap R1 --action Back -d 1 -a Stop --delay=1 --mouse 10,20 --log hi --loglevel LOGERROR';
      await gives(`send --host 127.0.0.1 --port ${bedroom.settings.event_port} ${sends} --notification Hello`, {
        stdout: '',
        stderr: '',
      });
      await arrives(bedroom.toasts, { title: 'kodi-send', message: 'Hello' });
      assert.deepEqual(bedroom.input, ['R1:up', 'Back', 'Stop', { x: 10, y: 20 }, { level: 3, log: 'hi' }]);
    },

    async 'send goes by the config, and takes short and shortened flags'() {
      const { gives, configure, den, bedroom } = await setUp();
      await gives('send --button a --button a --log hi');
      await gives('send --kodi bedroom --act=Back -v', { stderr: /Back/ });
      await gives(['send', '-c', configure({}, 'other.yaml'), '-p', bedroom.settings.event_port, '--k=XG', '--b=x']);
      await eventually(() => {
        assert.deepEqual(den.input, ['KB:a', 'KB:a', { level: 0, log: 'hi' }]);
        assert.deepEqual(bedroom.input, ['Back', 'XG:x']);
      });
    },

    async remotes() {
      const { allGive, configure } = await setUp();
      configure({ devices: {} }, 'bare.yaml');
      await allGive(
        ['remotes --json', { json: [{ device: 'ir', names: ['amp'] }] }],
        ['remotes amp --json', { json: [{ device: 'ir', names: ['KEY_POWER', 'KEY_MUTE'] }] }],
        ['remotes -c bare.yaml', { status: 1 }],
      );
    },

    async decode() {
      const { gives, allGive, write, read } = await setUp();
      const pulses = necPulses(0x408);
      write('mode2.txt', pulses.map((micros) => `${micros > 0 ? 'pulse' : 'space'} ${Math.abs(micros)}\n`).join(''));
      write('samples.txt', necSamples(0x408, 48_000).join('\n'));
      // RC5's address 0 and command 0, with the toggle set.
      write('rc5.txt', `+889 -889 +889 -889 +1778 ${'-889 +889 '.repeat(10)}-100000`);
      const frame = { protocol: 'nec', scancode: 0x408, repeat: false, at_ms: Number };
      await allGive(
        ['decode mode2.txt --svg press.svg', { stdout: 'nec 0x408\n' }],
        ['decode samples.txt --rate 48000 --json', { json: [frame] }],
        ['decode rc5.txt --json', { json: [{ protocol: 'rc5', scancode: 0, toggle: true }] }],
      );
      assert.match(read('press.svg'), /<svg/);
      const input = pulses.map((micros) => (micros > 0 ? `+${micros}` : micros)).join(' ');
      await gives('decode - --svg', { stdout: /<svg/ }, { input });
    },

    async 'learn writes a keymap, and with --force replaces one'() {
      const { start, gives, lircd } = await setUp();
      await teach(start(['learn', 'sofa.yaml', '--force']), 'ARROW_N', () => lircd.press('sofa', 'ARROW_N'));
      await gives('explain ARROW_N --remote sofa --json', { json: { bindings: [{ steps: ['button up'] }] } });
    },

    async 'learn writes a key table for a raw device, and exits 1 when no device works'() {
      const devices = { ir: { type: 'lirc', socket: 'missing' }, raw: { type: 'mode2', path: 'lirc0' } };
      const { start, gives, fifo, read } = await setUp({ devices });
      const mode2 = fifo('lirc0');
      let scancode = 0x400;
      await teach(start(['learn', '--device', 'raw', '-o', 'tv.yaml']), 'nec_0x4', () => mode2(necMode2(scancode++)));
      assert.match(read('tv.toml'), /^0x4\w\w = "KEY_UP"/m);
      assert.match(read('tv.yaml'), /KEY_UP/);
      await gives('learn --device ir --output none.yaml', { status: 1 });
    },

    async service() {
      const { gives, path } = await setUp();
      const env = { SUDO_USER: 'caller' };
      const lines = (await gives('service --user media', {}, { env })).stdout.split('\n');
      for (const line of [
        '[Service]',
        'User=media',
        'EnvironmentFile=-/etc/kodi-bridge/env',
        'StateDirectory=kodi-bridge',
      ])
        assertHas(lines, line);
      assert.ok(assertHas(lines, /^ExecStart=.*dist\/main\.js/).includes(path('kodi-bridge.yaml')));
      await gives('service', { stdout: /^User=caller$/m }, { env });
    },
  });
});
