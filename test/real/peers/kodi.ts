import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync, readSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { WebSocket } from 'ws';
import { folderWith } from '../../support/project.ts';
import { eventually } from '../../support/running.ts';
import { KODI_SUITE } from './installed.ts';
import { launch } from './process.ts';

const SETTINGS = `<advancedsettings><loglevel>1</loglevel>
  <debug><extralogging>true</extralogging><setextraloglevel>1024</setextraloglevel></debug>
  <services><zeroconf>false</zeroconf><wsdiscovery>false</wsdiscovery></services></advancedsettings>`;
/** Drawing in software is most of what the tests cost, so the screen is small unless someone will look at it. */
const WIDTH = Number(process.env.SCREEN_WIDTH ?? (process.env.SCREENSHOTS ? 960 : 480));
/** Silence, played into a sink that takes it at once, would use a fifth of a core. */
const QUIET = '<setting id="audiooutput.guisoundmode">0</setting><setting id="audiooutput.streamsilence">0</setting>';
const BUTTONS = ['up', 'down', 'left', 'right', 'select', 'back', 'red', 'green', 'yellow', 'blue', 'volumeplus'];

/** Makes each of these buttons announce its name, in place of what it usually does. */
export const announcing = (buttons) =>
  `<keymap>${['global', 'home'].map((window) => `<${window}><remote>${buttons.map((name) => `<${name}>NotifyAll(test,${name})</${name}>`).join('')}</remote></${window}>`).join('')}</keymap>`;

/** A profile with no date of last use opens a dialog at its first login. */
const PROFILES = `<profiles><lastloaded>0</lastloaded><useloginscreen>false</useloginscreen><nextIdProfile>2</nextIdProfile>
  <profile><id>0</id><name>Master user</name><directory>special://masterprofile/</directory><lastdate>once</lastdate></profile>
  <profile><id>1</id><name>Kids</name><directory>profiles/Kids/</directory><lastdate>once</lastdate></profile></profiles>`;

/** Red, green and blue at one point of the screen, which Xvfb keeps in an XWD file. */
function pixelOf(file, x, y) {
  const [fd, header, pixel] = [openSync(file), Buffer.alloc(80), Buffer.alloc(3)];
  readSync(fd, header);
  readSync(
    fd,
    pixel,
    0,
    3,
    header.readUInt32BE(0) + header.readUInt32BE(76) * 12 + header.readUInt32BE(48) * y + 4 * x,
  );
  closeSync(fd);
  return [...pixel].reverse();
}

/** Debian's Kodi under Xvfb, on its usual ports. `actions` has each NotifyAll(test,NAME) that it has run. */
export async function realKodi({
  keymap = announcing(BUTTONS),
  lircSocket = '/nonexistent',
  start = true,
  rpcPort = 9090,
  profiles = false,
  files: more = {},
  env: variables = {},
  settings = '',
  cecAdapter = undefined,
  elsewhere = undefined,
} = {}) {
  const { host = '127.0.0.1', enter = [] } = elsewhere ?? {};
  const run = (program, args, options) => {
    const [first, ...rest] = [...enter, program, ...args];
    return launch(first, rest, options);
  };
  const home = folderWith({
    '.asoundrc': 'pcm.!default { type null }',
    '.kodi/userdata/advancedsettings.xml': SETTINGS.replace(
      '<debug>',
      `<jsonrpc><tcpport>${rpcPort}</tcpport></jsonrpc><debug>`,
    ).replace('<zeroconf>false', `<zeroconf>${elsewhere !== undefined}`),
    '.kodi/userdata/keymaps/test.xml': keymap,
    '.kodi/userdata/guisettings.xml': `<settings version="2">${QUIET}${settings}</settings>`,
    ...more,
    ...(profiles && {
      '.kodi/userdata/profiles/Kids/guisettings.xml': `<settings version="2">${QUIET}</settings>`,
    }),
  });
  // Each network namespace has abstract sockets of its own, so every Kodi can have the same display.
  const display = run('Xvfb', [
    '-displayfd',
    '1',
    '-screen',
    '0',
    `${WIDTH}x${(WIDTH * 9) / 16}x24`,
    '-nolisten',
    'unix',
    '-noreset',
    '-fbdir',
    home,
  ]);
  await display.printed(/^\d+\n/);
  const env = {
    HOME: home,
    DISPLAY: `:${display.output.trim()}`,
    KODI_AE_SINK: 'ALSA',
    LIRC_SOCKET_PATH: lircSocket,
    // On a small screen one thread draws 60 frames a second, and leaves the other core to whatever runs beside it.
    ...(WIDTH < 960 && { LP_NUM_THREADS: '0' }),
    ...variables,
  };
  const [program, ...before] = KODI_SUITE ? [join(import.meta.dirname, 'in-root'), KODI_SUITE, 'env'] : ['env'];
  const files = execFileSync(program, [...before, 'dpkg', '-L', 'kodi-bin'], { encoding: 'utf8' });
  const [binary] = files.match(/^.*\/kodi(\.bin|-x11)$/m);
  const pending = new Map();
  let [running, socket, lastId] = [undefined, undefined, 0];

  async function connect() {
    const opening = new WebSocket(`ws://${host}:${rpcPort}/jsonrpc`, { handshakeTimeout: 2000 });
    // When its server stops, Kodi sends a close frame that `ws` rejects, and leaves the socket open.
    socket = opening.on('error', () => opening.terminate());
    await once(socket, 'open');
    socket.on('close', () => {
      for (const settle of pending.values()) settle(undefined, 'Kodi is gone');
      pending.clear();
    });
    socket.on('message', (text) => {
      const { id, result, error, method, params } = JSON.parse(text.toString());
      pending.get(id)?.(result, error);
      pending.delete(id);
      if (params?.sender !== 'test') return;
      kodi.actions.push(method.slice(6));
      kodi.onAction?.(method.slice(6));
    });
  }

  const kodi = {
    home,
    actions: [],
    onAction: undefined,
    call: (method, params = {}) =>
      new Promise((resolve, reject) => {
        if (socket.readyState !== WebSocket.OPEN) throw new Error(`Kodi is gone (${running.child.signalCode})`);
        const timer = setTimeout(() => reject(new Error(`Kodi did not answer ${method}`)), 20_000).unref();
        pending.set(++lastId, (result, error) => {
          clearTimeout(timer);
          return error ? reject(new Error(JSON.stringify(error))) : resolve(result);
        });
        socket.send(JSON.stringify({ jsonrpc: '2.0', id: lastId, method, params }));
      }),
    async frames(count) {
      for (let frame = 0; frame < count; frame++) await kodi.call('XBMC.GetInfoBooleans', { booleans: ['true'] });
    },
    /** Waits for `count` actions, and some frames more for any that should not come. Gives them, and forgets them. */
    async acted(count, limit = 20_000) {
      await eventually(() => kodi.actions.length >= count, limit).catch(() => {});
      await kodi.frames(8);
      return kodi.actions.splice(0);
    },
    gui: () => kodi.call('GUI.GetProperties', { properties: ['currentwindow', 'currentcontrol'] }),
    async open(window) {
      await kodi.call('GUI.ActivateWindow', { window });
      await kodi.frames(5);
    },
    log: () => readFileSync(join(home, '.kodi/temp/kodi.log'), 'utf8'),
    /** The parameters of each call of a method, by any client, since Kodi started. */
    requests: (method) =>
      [...kodi.log().matchAll(/Incoming request: (.*)/g)]
        .map(([, text]) => JSON.parse(text))
        .filter((call) => call.method === method)
        .map((call) => call.params),
    screenshot: (file) => run('import', ['-window', 'root', file], { env }).exited,
    /** `red`, `green`, `blue` or `other`, at a place on a screen of 960 by 540. By default at the place of a toast's picture. */
    async toastColour([x, y] = [680, 80]) {
      const levels = pixelOf(join(home, 'Xvfb_screen0'), ...[x, y].map((at) => Math.round((at * WIDTH) / 960)));
      return levels.filter((level) => level < 50).length === 2
        ? (['red', 'green', 'blue'][levels.findIndex((level) => level > 200)] ?? 'other')
        : 'other';
    },
    /** Kodi ends every connection when it restarts its servers. */
    reconnect: () =>
      eventually(() => (socket.readyState === WebSocket.OPEN ? kodi.call('JSONRPC.Ping') : connect()), 30_000).catch(
        (error) => {
          const ending = running.child.signalCode ?? running.child.exitCode ?? 'still runs';
          throw new Error(`${error.message}. Kodi: ${ending}. Its log ends:\n${kodi.log().slice(-2000)}`);
        },
      ),
    /** Waits until Kodi shows `window` under this profile, through any restart of its servers. */
    reaches: (profile, window) =>
      eventually(async () => {
        await kodi.reconnect();
        assert.equal((await kodi.call('Profiles.GetCurrentProfile')).label, profile);
        assert.equal(await kodi.window(), window);
      }, 30_000),
    window: async () => (await kodi.call('GUI.GetProperties', { properties: ['currentwindow'] })).currentwindow.id,
    get process() {
      return running;
    },
    signal: (name) => running.child.kill(name),
    async start({ login = false, window: wanted = login ? 10029 : 10000 } = {}) {
      if (profiles) writeFileSync(join(home, '.kodi/userdata/profiles.xml'), PROFILES.replace('false', String(login)));
      const withAdapter = cecAdapter ? [join(import.meta.dirname, 'with-usb-cec'), cecAdapter] : [];
      const [first, ...rest] = [...withAdapter, program, ...before, binary, '--windowing=x11'];
      running = run(first, rest, { env });
      await eventually(connect, 60_000);
      await eventually(async () => {
        const window = await kodi.window();
        // Kodi asks about an add-on that has appeared in its folder.
        if (window === 10100) await kodi.call('Input.Back');
        return window === wanted;
      }, 60_000);
      await kodi.frames(2);
    },
    async kill() {
      socket?.terminate();
      await running?.stop();
    },
    async stop() {
      await kodi.kill();
      await display.stop('SIGTERM');
    },
  };
  if (start) await kodi.start();
  return kodi;
}
