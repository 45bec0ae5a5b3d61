import assert from 'node:assert/strict';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fakeClock } from '../../support/fake-clock.ts';
import { fakeKodi } from '../../support/fake-kodi.ts';
import { fakeLircd } from '../../support/fake-lircd.ts';
import { folderWith } from '../../support/project.ts';
import { eventually, freePort, runBridge } from '../../support/running.ts';
import { call } from '../../support/web.ts';
import { fakeBroker } from './broker.ts';

export const GET = { method: 'GET' };
export const MB = 1024 * 1024;
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/**
 * A bridge on a fake clock, with HTTP and MQTT on. `kodis` names the fake Kodis, and `off` adds one that is not running.
 * `keys` is a keymap, and `events` the lines of that section. JSON-RPC, which doubles the time of a test, is on only
 * when there are `answers`.
 */
export async function home(use, options = {}) {
  const { kodis = ['den'], off = '', answers, devices = '', keys = '', events = '', config = '' } = options;
  const [clock, broker, fakes] = [fakeClock(), await use(fakeBroker({ scheme: options.scheme })), {}];
  for (const name of kodis) fakes[name] = await use(fakeKodi({ answers }));
  const settings = (kodi) => (answers ? kodi.config() : `{ event_port: ${kodi.eventPort}, rpc_port: false }`);
  const entries = kodis.map((name) => `${name}: ${settings(fakes[name])}`);
  if (off) entries.push(`${off}: { event_port: ${await freePort()}, rpc_port: ${await freePort()} }`);
  const lines = [
    `kodi: { ${entries.join(', ')} }`,
    `devices: { ${devices} }`,
    `http: { listen: ${options.port ?? 0}, ${options.http ?? ''} }`,
    `mqtt: { url: '${broker.url.replace('//', `//${options.login ?? ''}`)}', ${options.mqtt ?? ''} }`,
    `keymaps: [keys, ${options.keymaps ?? ''}]`,
    `events: { ${events.replaceAll('\n', ' ')} }`,
    config,
  ];
  const bridge = await runBridge(lines.join('\n'), { keys, ...options.files }, { clock });
  /** As `eventually`, with the clock moving, for what may first have to wait for Kodi's next frame. */
  const soon = (check) => eventually(() => clock.run(25).then(check), 4000);
  await use({
    async stop() {
      const ticking = setInterval(() => clock.advance(250), 2);
      await bridge.stop().finally(() => clearInterval(ticking));
    },
  });
  const links = () => bridge.monitor.links();
  await eventually(() => links().every(({ name, state }) => state === 'up' || name === off));
  const base = /http:\S+/.exec(links().find(({ name }) => name === 'http').detail)[0];
  const activity = [];
  bridge.monitor.listen((item) => activity.push(item));
  const ask = (path, request = {}) => call(base + path, request);
  const kodi = fakes[kodis[0]];
  const toasts = () => kodi.called('GUI.ShowNotification');
  return {
    ...{ clock, broker, bridge, base, ask, kodi, kodis: fakes, activity, soon, toasts },
    fire: (name, data = '') => broker.send(`kodi-bridge/events/${name}`, data),
    key: (name, payload = '') => broker.send(`kodi-bridge/keys/${name}`, payload),
    /** What each gesture so far has done. Null for a key that is not mapped. */
    did: () => activity.filter(({ type }) => type === 'key').map(({ steps }) => steps),
    status: async () => (await ask('/api/status', GET)).json,
    /** Waits for a toast, with the clock standing still. */
    toast: (index = 0) => eventually(() => toasts()[index] ?? false),
    logged: (pattern) => eventually(() => assert.match(bridge.log.join('\n'), pattern)),
    sent: (...expected) => soon(() => assert.deepEqual(kodi.keys, expected)),
  };
}

/** A home whose Kodis have JSON-RPC. */
export const rpcHome = (use, options = {}) => home(use, { answers: {}, ...options });

/** A step that tells the broker of its run, on the topic `out`. */
export const out = (payload) => `{ publish: { topic: out, payload: ${JSON.stringify(payload)} } }`;

/** A request with a multipart form. A Buffer is an upload. */
export function multipart(fields) {
  const parts = Object.entries(fields).flatMap(([name, value]) => [
    `--b\r\nContent-Disposition: form-data; name="${name}"${Buffer.isBuffer(value) ? '; filename="a"' : ''}\r\n\r\n`,
    value,
    '\r\n',
  ]);
  const body = Buffer.concat([...parts, '--b--\r\n'].map((part) => Buffer.from(part)));
  return { headers: { 'content-type': 'multipart/form-data; boundary=b' }, body };
}

/** A shell script. `read` gives the lines of a file that it wrote as `$0.ENDING`. */
export function program(body, files = {}) {
  const path = join(folderWith({ program: `#!/bin/sh\n${body}\n`, ...files }), 'program');
  chmodSync(path, 0o755);
  const read = (file) => (existsSync(file) ? readFileSync(file, 'utf8').split('\n').filter(Boolean) : []);
  return { path, read: (ending) => read(`${path}.${ending}`) };
}

/** A cec-client that gets ready, prints `lines`, and keeps what it is told in `$0.told`. */
export const cecClient = (...lines) =>
  program('cat "$0.lines"; exec cat >> "$0.told"', {
    'program.lines': ['NOTICE:  [ 1]\tCEC client registered', ...lines, ''].join('\n'),
  });

/** A lircd that can send the keys of `remotes`. `commands` has what it was told. */
export async function sendingLircd(remotes = { amp: ['KEY_POWER'] }) {
  const commands = [];
  function onCommand(line) {
    const [verb, remote] = line.split(' ');
    const data = remote ? remotes[remote]?.map((key) => `0000000000000001 ${key}`) : Object.keys(remotes);
    if (verb !== 'LIST') commands.push(line);
    return ['BEGIN', line, 'SUCCESS', ...(verb === 'LIST' ? ['DATA', data.length, ...data] : []), 'END\n'].join('\n');
  }
  return Object.assign(await fakeLircd({ onCommand }), { commands });
}
