import assert from 'node:assert/strict';
import { setTimeout as pause } from 'node:timers/promises';
import { fakeKodi } from '../support/fake-kodi.ts';
import { eventually, stopAfterEach } from '../support/running.ts';
import { call } from '../support/web.ts';
import { realBridge } from './peers/bridge.ts';
import { needing } from './peers/installed.ts';
import { realKodi } from './peers/kodi.ts';
import { realLircd } from './peers/lircd.ts';
import { finish } from './peers/process.ts';

const KEYMAP = `keys:
  KEY_A: NotifyAll(test,a)
  KEY_GREEN: { tap: "NotifyAll(test,louder)", repeat: true }
  KEY_LIST: [{ button: up }, { button: down }, "NotifyAll(test,a)", { button: red }, "NotifyAll(test,b)"]`;
/** Keys that announce nothing: Kodi has a race of its own between an announcement and a client that leaves. */
const SILENT_KEYS = ['KEY_STOP', 'KEY_NEXT', 'KEY_STOP', 'KEY_NEXT'];

needing('kodi', 'lircd').describe('real lircd to real Kodi', () => {
  const use = stopAfterEach();
  let kodi;
  before(async () => {
    kodi = await realKodi();
  });
  after(() => kodi.stop());

  async function room({ flags = [], device = undefined, rpc = true } = {}) {
    const lircd = await use(realLircd({ flags }));
    const config = `kodi: { den: { rpc_port: ${rpc && 9090} } }\ndevices: { ir: { type: lirc, ${device ?? `socket: ${lircd.socket}`} } }\nkeymaps: k.yaml`;
    const bridge = await use(
      realBridge(config, { 'k.yaml': KEYMAP }, /connected to lircd/, /(connected|sending) to Kodi/),
    );
    // A killed bridge would leave Kodi in the middle of the next test.
    await use({ stop: () => bridge.stop('SIGTERM') });
    await pause(100);
    return { lircd, bridge };
  }

  for (const flags of [[], ['--release'], ['--release=_UP']]) {
    it(`NEC pulses cause exactly one action a press (lircd ${flags})`, async () => {
      const { lircd } = await room({ flags });
      await lircd.press('KEY_UP', 3);
      await pause(300);
      await lircd.press('KEY_OK', 8);
      assert.deepEqual(await kodi.acted(2), ['up', 'select']);
    });
  }

  it('works over TCP, and through a SIGHUP of lircd', async () => {
    const { lircd } = await room({ flags: ['--listen=127.0.0.1:8765'], device: 'host: 127.0.0.1' });
    lircd.signal('SIGHUP');
    await pause(300);
    await lircd.press('KEY_RED');
    assert.deepEqual([await kodi.acted(1), lircd.lines.includes('SIGHUP')], [['red'], true]);
  });

  it('a burst of 100 mixed keys and actions arrives whole and in order', async () => {
    const { lircd } = await room();
    const names = Array.from(
      { length: 100 },
      (_, index) => ['up', 'down', 'left', 'a', 'right', 'red', 'up', 'blue'][index % 8],
    );
    await lircd.simulate(...names.map((name) => `KEY_${name.toUpperCase()}`));
    assert.deepEqual(await kodi.acted(100), names);
  });

  for (const rpc of [true, false]) {
    it(`a list of buttons and actions keeps its order ${rpc ? 'with' : 'without'} JSON-RPC`, async () => {
      const { lircd } = await room({ rpc });
      await lircd.simulate('KEY_LIST');
      assert.deepEqual(await kodi.acted(5), ['up', 'down', 'a', 'red', 'b']);
    });
  }

  it('a held key repeats, and stops with its frames', async () => {
    const { lircd } = await room();
    await lircd.press('KEY_DOWN', 16);
    const actions = await kodi.acted(8);
    assert.ok(actions.length >= 8 && actions.length <= 14 && actions.every((name) => name === 'down'), String(actions));
    await pause(900);
    assert.deepEqual(kodi.actions, []);
  });

  it('no repeat goes out later than 150 ms after the last frame', async () => {
    const sink = await use(fakeKodi());
    const lircd = await use(realLircd());
    const config = `kodi: ${sink.config()}\ndevices: { ir: { type: lirc, socket: ${lircd.socket} } }`;
    await use(realBridge(config, {}, /connected to lircd/, /connected to Kodi/));
    for (const frames of [6, 9, 12]) {
      await lircd.press('KEY_DOWN', frames);
      await pause(150);
      // Datagrams that have arrived are read before this goes on.
      await new Promise(setImmediate);
      const sent = sink.keys.splice(0);
      await pause(700);
      assert.deepEqual([sent[0], sent.at(-1), sink.keys], ['down', 'down+', []]);
    }
  });

  it('the favourites key opens the favourites', async () => {
    const { lircd } = await room();
    await lircd.simulate('KEY_FAVORITES');
    await eventually(async () => assert.match((await kodi.gui()).currentwindow.label, /Favourites/));
    await kodi.call('Input.Back');
    await eventually(async () => assert.equal((await kodi.gui()).currentwindow.id, 10000));
  });

  for (const key of ['KEY_DOWN', 'KEY_GREEN']) {
    it(`a frozen Kodi wakes to at most 4 actions from a 2 s hold of ${key}`, async () => {
      const { lircd } = await room();
      kodi.signal('SIGSTOP');
      await lircd.press(key, 19).finally(() => kodi.signal('SIGCONT'));
      await kodi.frames(10);
      const { length } = await kodi.acted(1);
      assert.ok(length >= 1 && length <= 4, `${length} actions`);
    });
  }

  it('keys sent just before the bridge ends, or is killed, arrive, and Kodi outlives it', async () => {
    for (const signal of ['SIGKILL', 'SIGTERM', 'SIGKILL', 'SIGKILL']) {
      const { lircd, bridge } = await room();
      await lircd.simulate('KEY_UP', 'KEY_DOWN', 'KEY_LEFT', 'KEY_RIGHT');
      const sent = async () => (await call('http://127.0.0.1:8977/api/status', { method: 'GET' })).json.counts.keys;
      await eventually(async () => (await sent()) === 4);
      await bridge.stop(signal);
      assert.deepEqual(await kodi.acted(4), ['up', 'down', 'left', 'right']);
      await pause(600);
      assert.equal(await kodi.call('JSONRPC.Ping'), 'pong');
    }
  });

  for (const signal of ['SIGKILL', 'SIGTERM']) {
    it(`a frozen Kodi outlives a bridge that ends on ${signal}, and is then let go of`, async () => {
      const { lircd, bridge } = await room();
      kodi.signal('SIGSTOP');
      await lircd.simulate(...SILENT_KEYS);
      await pause(200);
      await bridge.stop(signal);
      await pause(1200);
      kodi.signal('SIGCONT');
      // Both ends of the test's own connection stay.
      const sockets = () => finish('ss', ['-Htnp', 'sport = 9090 or dport = 9090']);
      await eventually(async () => assert.equal((await sockets()).output.match(/users:/g).length, 2));
      assert.equal(await kodi.call('JSONRPC.Ping'), 'pong');
    });
  }

  // With one of the two, the last datagram that fits is a down.
  for (const first of [[], ['KEY_A']]) {
    it(`no key sticks when presses overflow the socket of a frozen Kodi, after [${first}]`, async () => {
      const { lircd } = await room();
      kodi.signal('SIGSTOP');
      await lircd.simulate(...first, ...Array(75).fill(['KEY_UP', 'KEY_DOWN']).flat());
      await pause(1800);
      kodi.signal('SIGCONT');
      // Kodi may answer calls before it has read its socket, so only a silence after the first action ends the backlog.
      assert.notDeepEqual(await kodi.acted(1), []);
      await eventually(async () => (await pause(1000).then(() => kodi.acted(0))).length === 0, 40_000);
      await pause(1000);
      assert.deepEqual(kodi.actions, []);
    });
  }

  it('SIGKILL during a hold leaves no key repeating', async () => {
    const { lircd, bridge } = await room();
    await lircd.press('KEY_UP', 8);
    await bridge.stop('SIGKILL');
    assert.ok((await kodi.acted(2)).length >= 2);
    await pause(1200);
    assert.deepEqual(kodi.actions, []);
  });
});
