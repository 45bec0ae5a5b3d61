import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import { readFileSync } from 'node:fs';
import { createPlace, frozen } from './support/command.ts';
import { arrives, assertFits, assertHas, eventually, PATIENCE } from './support/expect.ts';
import { startRoom } from './support/room.ts';
import { buttonDatagram, evdevRecord, joystickRecord, necMode2, necSamples } from './support/signals.ts';
import { PNG } from './support/web.ts';

const forwarded = JSON.parse(readFileSync(frozen('forwarded.json'), 'utf8'));
const PREFIX = 'house/bridge';

describe('1.0.0: a bridge with everything on', function () {
  this.timeout(PATIENCE);
  let place;
  let room;
  before(async () => {
    place = createPlace();
    room = await startRoom(place);
  });
  after(() => place.close());

  const read = (name) => readFileSync(place.path(name), 'utf8');
  const command = (route, payload, retain) => room.broker.send(`${PREFIX}/${route}`, payload, retain);
  const tap = (...keys) => {
    for (const key of keys) command(`keys/${key}`, { remote: 'sofa' });
  };
  const published = (expected) => arrives(room.broker.messages, expected);
  const payloadsOn = (topic) => room.broker.messages.filter((sent) => sent.topic === topic).map((sent) => sent.payload);

  /** Waits until the Kodi has got just this since the last look. */
  async function gets(expected, kodi = room.den) {
    try {
      await eventually(() => assert.ok(kodi.input.length >= expected.length, 'too few'));
    } finally {
      assert.deepEqual(kodi.input.splice(0), expected);
    }
  }

  /** Holds the key until the Kodi has got the action so many times. */
  async function hold(key, action, { remote = 'sofa', times = 1 } = {}) {
    const send = (phase) => command(`keys/${key}`, { remote, phase });
    send('down');
    await eventually(() => {
      send('repeat');
      assert.ok(room.den.input.filter((got) => got === action).length >= times, `holding ${key} gives no ${action}`);
    });
    send('up');
  }

  describe('devices', () => {
    it('lirc: reads a lircd on TCP, for the Kodi that it names', async () => {
      room.upstairs.press('plain', 'KEY_INFO');
      await gets(['R1:info'], room.bedroom);
    });

    it('lirc: takes a key with the release_suffix as no press', async () => {
      room.lircd.press('suffixed', 'KEY_PLAY', 'KEY_PLAY_OFF', 'KEY_STOP');
      await gets(['R1:play', 'R1:stop']);
      await arrives(room.activity, { remote: 'suffixed', key: 'KEY_STOP' });
      assert.ok(!room.activity.some(({ key }) => key === 'KEY_PLAY_OFF'));
    });

    it('cec: starts the command with its settings, and reads keys and state', async () => {
      for (const part of ['-o Films', '-p 2', place.path('adapter')])
        assert.ok(read('cec-arguments').includes(part), part);
      const frames = ['01:44:00', '01:45', '01:90:00', '0f:82:20:00', '01:47:54:56', '51:7a:99', '0f:36'];
      room.cecBus(...frames.map((frame) => `TRAFFIC: [ 1] >> ${frame}\n`));
      await gets(['R1:select']);
      await arrives(room.activity, { type: 'key', device: 'tv', remote: 'tv', key: 'KEY_OK' });
      await arrives(room.activity, { type: 'frame', device: 'tv', direction: 'in', frame: '0f:36', meaning: String });
      await arrives(room.activity, { type: 'state', path: 'cec.tv.power', value: 'standby' });
      for (const [path, payload] of [
        ['tv/power', 'on'],
        ['tv/power', 'standby'],
        ['tv/name', 'TV'],
        ['active_source', '2.0.0.0'],
        ['audio/volume', '25'],
        ['audio/muted', 'true'],
      ])
        await published({ topic: `${PREFIX}/state/cec/${path}`, payload, retain: true });
      await published({ topic: 'out/tv-off', payload: '' });
    });

    it('joystick: has its name and its dead zone', async () => {
      room.joystick(...[14_000, 0, -20_000, 0].map((value) => joystickRecord(2, 1, value)));
      await gets(['R1:left']);
      await arrives(room.activity, { type: 'key', device: 'pad', remote: 'Test pad', key: 'axis1-' });
    });

    it('evdev: reads keys, buttons, sticks, triggers and hats', async () => {
      const pulse = (type, code, value, rest = 0) => [evdevRecord(type, code, value), evdevRecord(type, code, rest)];
      room.evdev(...pulse(1, 103, 1), ...pulse(1, 0x130, 1), ...pulse(3, 0, 0, 128));
      room.evdev(...pulse(3, 2, 1023), ...pulse(3, 0x11, -1));
      await gets(['R1:up', 'Play', 'Rewind', 'FastForward', 'FirstPage']);
    });

    it('eventclient: puts buttons through keymap.xml', async () => {
      const socket = createSocket('udp4');
      const send = (datagram) => new Promise((sent) => socket.send(datagram, room.clientPort, '127.0.0.1', sent));
      for (const [map, name] of [
        ['KB', 'f9'],
        ['XG', 'white'],
        ['R1', 'menu'],
      ])
        for (const isDown of [true, false]) await send(buttonDatagram(map, name, isDown));
      socket.close();
      await gets(['CodecInfo', 'AspectRatio', 'R1:menu']);
    });

    it('mode2: names codes by both forms of key table, or else by their number', async () => {
      room.mode2(necMode2(0x409), necMode2(0x501), necMode2(0x777));
      await gets(['R1:red', 'R1:green']);
      await arrives(room.activity, { type: 'key', device: 'raw', remote: 'table', key: 'KEY_RED' });
      await arrives(room.activity, { type: 'key', device: 'raw', remote: 'older', key: 'KEY_GREEN' });
      await arrives(room.activity, { type: 'key', device: 'raw', key: 'nec_0x777', steps: null, binding: null });
    });

    it('audio: starts the command with its settings, and decodes the first channel', async () => {
      await eventually(() => {
        for (const part of ['-D plughw:1', '-c 2', '-r 48000'])
          assert.ok(read('arecord-arguments').includes(part), part);
      });
      room.sound(Int16Array.from(necSamples(0x408, 48_000).flatMap((sample) => [sample, 0])).buffer);
      await gets(['R1:mute']);
    });
  });

  describe('keymaps', () => {
    it('read Lircmap.xml and keymap.xml', async () => {
      room.lircd.press('xml2', 'KEY_AUX', 'KEY_SAT');
      await gets(['R1:title', 'Screenshot']);
      command('keys/KEY_CD', { remote: 'xml' });
      await gets(['Queue']);
      await hold('KEY_CD', 'Playlist', { remote: 'xml' });
      await gets(['Playlist']);
    });

    it('apply to the remotes that they name, in any letter case', async () => {
      room.lircd.press('other', 'plain');
      room.lircd.press('SOFA2', 'BUILTIN');
      await gets(['ActivateWindow(Videos)']);
    });

    it('read the environment', async () => {
      tap('from_env', 'literal');
      await gets(['Skin.SetString(a,hello)', 'Skin.SetString(a,${NAME})']);
    });

    it('know double, hold and release', async () => {
      tap('gestures', 'gestures');
      await gets(['Right']);
      await hold('held', 'ContextMenu');
      await gets(['ContextMenu', 'Stop']);
    });

    it('know sequences and patterns', async () => {
      tap('first', 'second', 'preset4_jazz');
      await gets(['FullScreen', 'RunScript(presets,4,jazz)']);
    });

    it('know windows', () =>
      // The global binding applies when the answer is late, as it can be on a busy machine.
      eventually(() => {
        tap('windowed');
        return gets(['Right']);
      }));

    it('know layers', async () => {
      for (const [key, ...actions] of [
        ['enter', 'Skin.SetBool(one)'],
        ['layered', 'PageUp'],
        ['switch', 'Skin.Reset(one)'],
        ['layered', 'PageDown'],
        ['plain', 'Back'],
        ['layered', 'Left'],
        ['brief', 'Skin.Reset(brief)'],
      ]) {
        tap(key);
        await gets(actions);
      }
    });

    it('know repeat and hold_time', async () => {
      const explain = async (key) => (await place.run(['explain', key, '--remote', 'sofa', '--json'])).json.bindings;
      assertFits(await Promise.all(['long', 'once'].map(explain)), [
        [{ gesture: 'hold', steps: ['Suspend'], after_ms: 2000, repeats: true }],
        [{ gesture: 'tap', steps: ['Up'], repeats: false }],
      ]);
      await hold('repeating', 'Mute', { times: 3 });
      tap('builtin');
      await arrives(room.den.input, 'ActivateWindow(Videos)');
      assert.deepEqual([...new Set(room.den.input.splice(0))], ['Mute', 'ActivateWindow(Videos)']);
    });
  });

  describe('steps', () => {
    it('action and button', async () => {
      tap('action', 'buttons');
      await gets(['Info', 'R1:select', 'KB:a', 'XG:dpadup', 'R2:obc12', 'CC:wheel:3']);
      await gets(['Info', 'R1:info'], room.bedroom);
    });

    it('wait and noop, in a list', async () => {
      tap('list');
      await gets(['Up', 'Down']);
    });

    it('notify', async () => {
      tap('toast');
      await arrives(room.attic.toasts, { via: 'eventserver', message: 'Hello' });
    });

    it('playback, with the state and the event that follow', async () => {
      room.den.play(1);
      await published({ topic: `${PREFIX}/state/kodi/den/playback`, payload: 'playing', retain: true });
      tap('pause');
      await published({ topic: 'out/paused', payload: 'paused' });
      assert.equal(room.den.speed, 0);
      tap('resume');
      await eventually(() => assert.equal(room.den.speed, 1));
    });

    it('rpc', async () => {
      tap('rpc');
      const params = { addonid: 'script.hello', params: ['rpc'] };
      await arrives(room.bedroom.calls, { method: 'Addons.ExecuteAddon', params });
    });

    it('cec', async () => {
      tap('cec');
      for (const frame of ['10:04', '10:47:41']) await arrives(room.activity, { direction: 'out', frame });
    });

    it('ir, through lircd and through a lirc device', async () => {
      tap('ir', 'ir_raw');
      for (const line of ['SET_TRANSMITTERS 1 3', 'SEND_ONCE amp KEY_POWER 2'])
        await arrives(room.lircd.commands, line);
      await eventually(() =>
        assert.ok(Math.abs(readFileSync(place.path('lirc-out')).readUInt32LE() - 9000) < 200, 'no NEC header'),
      );
    });

    it('publish', async () => {
      tap('publish');
      await published({ topic: 'out/sofa', payload: 'publish mqtt', retain: true });
    });

    it('request', async () => {
      tap('request');
      await eventually(() =>
        assertFits(room.site.requests, [
          { method: 'GET', url: '/get/request' },
          { method: 'POST', url: '/post', body: 'hello' },
          { method: 'PUT', url: '/put', headers: { 'x-room': 'den', 'content-type': /^application\/json/ } },
        ]),
      );
      assert.deepEqual(JSON.parse(room.site.requests[2].body), { key: 'request' });
    });

    it('exec', async () => {
      tap('exec');
      await eventually(() => assert.equal(read('noted'), 'exec\ntwo words\n'));
    });

    it('event', async () => {
      tap('event');
      await arrives(room.activity, { type: 'event', name: 'doorbell', outcome: 'fired', steps: String });
      await published({ topic: 'out/doorbell', retain: false });
    });
  });

  describe('events', () => {
    it('fire `when` a live message matches', async () => {
      const before = payloadsOn('out/doorbell').length;
      const after = { label: 'Person', zones: ['porch'] };
      room.broker.send('door/front', { action: 'single', after }, true);
      room.broker.send('door/front', { action: 'double', after });
      room.broker.send('door/front', { action: 'pressed', after });
      room.broker.send('door/left/side', { action: 'single', after });
      await published({ payload: 'door/left/side single porch' });
      assert.deepEqual(payloadsOn('out/doorbell').slice(before), [
        'door/front pressed porch',
        'door/left/side single porch',
      ]);
    });

    it('fire on a change with `becomes`', async () => {
      for (const [count, contact] of [false, false, true, false, false, true, false].entries())
        room.broker.send('garage', { contact, count }, count === 0);
      await published({ topic: 'out/garage', payload: '6' });
      assert.deepEqual(payloadsOn('out/garage'), ['3', '6']);
    });

    it('know `for` and `cooldown`', async () => {
      room.broker.send('window', 'open');
      await published({ topic: 'out/window', payload: 'open' });
      assertFits(await room.web.ask('POST /api/events/left.open'), { status: 202, json: { outcome: 'cooldown' } });
    });

    it('show a snapshot from a topic, served on the picture port', async () => {
      room.broker.send('camera/gate/snapshot', PNG);
      room.broker.send('camera/events', { camera: 'gate' });
      const image = new RegExp(`^http://127.0.0.1:${room.picturePort}/`);
      const toast = { via: 'rpc', title: 'At the gate', message: 'Look', displaytime: 1500 };
      await arrives(room.hall.toasts, { ...toast, image, picture: PNG });
      assert.deepEqual(room.den.toasts, []);
    });
  });

  describe('MQTT', () => {
    it('logs in, with a last will, and says that it and each Kodi is online', async () => {
      assertHas(room.broker.logins, {
        username: 'kodi',
        password: Buffer.from('secret'),
        will: { topic: `${PREFIX}/status`, payload: Buffer.from('offline'), retain: true },
      });
      await published({ topic: `${PREFIX}/status`, payload: 'online', retain: true });
      await published({ topic: `${PREFIX}/state/kodi/den/online`, payload: 'true', retain: true });
      await published({ topic: `${PREFIX}/state/kodi/bedroom/playback`, payload: 'stopped', retain: true });
    });

    it('takes keys/KEY as nothing, a phase or JSON, and ignores a retained one', async () => {
      command('keys/KEY_POWER', '', true);
      command('keys/KEY_OK');
      for (const word of ['down', 'repeat', 'up']) command('keys/KEY_BACK', word);
      command('keys/KEY_HOME', { kodi: 'bedroom', phase: 'tap' });
      await gets(['R1:select', 'R1:back']);
      await gets(['R1:start'], room.bedroom);
      await published({ topic: `${PREFIX}/key`, json: { key: 'KEY_OK', remote: 'mqtt', device: 'mqtt' } });
    });

    it('obeys a forwarding bridge of that release', async () => {
      for (const [key, payloads] of Object.entries(forwarded))
        for (const payload of payloads) command(`keys/${key}`, payload);
      await gets(['R1:info', 'R1:menu', 'R1:stop']);
      await arrives(room.activity, { type: 'key', device: 'mqtt', remote: 'hall', key: 'KEY_STOP' });
    });

    it('forwards keys as a bridge of that release reads them', async () => {
      room.kitchen.press('cooker', 'KEY_OK');
      const topic = 'far/keys/KEY_OK';
      await published({ topic, retain: false, json: { remote: 'cooker', phase: 'down', trust: 0 } });
      await published({ topic, retain: false, json: { remote: 'cooker', phase: 'up', cause: 'silence' } });
      assert.deepEqual(room.den.input, []);
    });

    it('tells of each gesture on key', async () => {
      room.broker.messages.length = 0;
      tap('builtin', 'gestures', 'gestures', 'first', 'second');
      await hold('held', 'ContextMenu');
      await gets(['ActivateWindow(Videos)', 'Right', 'FullScreen', 'ContextMenu', 'Stop']);
      const keys = { tap: 'builtin', double: 'gestures', sequence: /second$/, hold: 'held', release: 'held' };
      for (const [gesture, key] of Object.entries(keys)) {
        const json = { event_type: gesture, gesture, key, remote: 'sofa', device: 'mqtt' };
        await published({ topic: `${PREFIX}/key`, retain: false, json });
      }
    });

    it("takes events/NAME with data, with none, and from Home Assistant's button", async () => {
      command('events/echo', { who: 'Ann "A"', count: 3 });
      await published({ topic: 'out/echo', retain: true, json: { who: 'Ann "A"', count: 3 } });
      const before = payloadsOn('out/doorbell').length;
      for (const payload of ['', 'PRESS']) command('events/doorbell', payload);
      await eventually(() => assert.equal(payloadsOn('out/doorbell').length, before + 2));
    });

    it('takes notify as JSON and as text', async () => {
      const toast = { title: 'Post', message: 'A parcel', image: 'info' };
      command('notify', { ...toast, duration: '2s', expires: '5m', kodi: 'bedroom', via: 'rpc' });
      command('notify', 'The washing is done');
      await arrives(room.den.toasts, { message: 'The washing is done', displaytime: 5000 });
      await arrives(room.bedroom.toasts, { ...toast, displaytime: 2000 });
      assert.equal(room.den.toasts.length, 1);
    });

    it('announces itself to Home Assistant when that comes online, under the same ids', async () => {
      room.broker.messages.length = 0;
      room.broker.send('discovery/status', 'online');
      const id = 'house_2fbridge';
      const { json } = await published({ topic: `discovery/device/${id}/config`, retain: true });
      assertFits(json, { device: { name: PREFIX }, origin: { name: String }, availability_topic: `${PREFIX}/status` });
      assertHas(json.device.identifiers, id);
      const sensor = (path) => ({ platform: 'sensor', state_topic: `${PREFIX}/state/${path}` });
      const online = { platform: 'binary_sensor', payload_on: 'true', payload_off: 'false' };
      for (const [key, component] of Object.entries({
        key: { platform: 'event', state_topic: `${PREFIX}/key` },
        notify: { platform: 'notify', command_topic: `${PREFIX}/notify` },
        event_doorbell: { platform: 'button', name: 'Ring', command_topic: `${PREFIX}/events/doorbell` },
        event_left_2eopen: { platform: 'button', command_topic: `${PREFIX}/events/left.open` },
        kodi_den_online: { ...sensor('kodi/den/online'), ...online },
        kodi_den_playback: sensor('kodi/den/playback'),
        tv_power: sensor('cec/tv/power'),
      }))
        assertFits(json.components[key], { ...component, unique_id: `${id}_${key}` });
      for (const type of ['tap', 'double', 'hold', 'release', 'sequence'])
        assertHas(json.components.key.event_types, type);
    });
  });

  // Mocha runs a suite's own tests before its inner suites, and the last of these ends the bridge.
  describe('the process', () => {
    it('shows keys, links and CEC frames in watch --frames --json', async () => {
      const watch = place.start(['watch', '--frames', '--json']);
      const lines = () => watch.stdout.split('\n').slice(0, -1).map(JSON.parse);
      await eventually(() => assertHas(lines(), { type: 'link', name: 'ir', state: 'up', detail: String }));
      room.cecBus('TRAFFIC: [ 1] >> 01:44:0d\nTRAFFIC: [ 1] >> 01:45\n');
      await gets(['R1:back']);
      const key = { device: 'tv', remote: 'tv', key: String, gesture: 'tap', steps: 'button back', binding: String };
      await eventually(() => {
        assertHas(lines(), { type: 'frame', device: 'tv', direction: 'in', frame: '01:44:0d', meaning: String });
        assertHas(lines(), { type: 'key', ...key });
      });
      assert.equal(await watch.stop('SIGINT'), 0);
    });

    it('says offline and exits 0 on SIGTERM', async () => {
      assert.equal(await room.bridge.stop(), 0);
      await published({ topic: `${PREFIX}/status`, payload: 'offline', retain: true });
    });
  });
});
