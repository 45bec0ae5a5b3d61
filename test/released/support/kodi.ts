import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { WebSocketServer } from 'ws';
import { call } from './web.ts';

const [BUTTON, MOUSE, NOTIFICATION, LOG, ACTION] = [3, 4, 7, 9, 10];
const DOWN = 2;
const ICONS = [undefined, 'jpeg', 'png', 'gif'];
const HOME = 10000;
const LIBRARY = [
  { songid: 7, title: 'Blue', artist: ['Ann'], album: 'Colours' },
  { songid: 8, title: 'Green', artist: ['Bob'], album: 'Colours' },
];

/** A button is given by its press alone, as `MAP:name`. */
function readDatagram(datagram) {
  const type = datagram.readUInt16BE(6);
  const body = datagram.subarray(32);
  const texts = (from) => body.toString('utf8', from).split('\0');
  if (type === ACTION) return texts(1)[0];
  if (type === BUTTON && body.readUInt16BE(2) & DOWN) return `${texts(6)[0]}:${texts(6)[1] || body.readUInt16BE(0)}`;
  if (type === MOUSE) return { x: body.readUInt16BE(1), y: body.readUInt16BE(3) };
  if (type === LOG) return { level: body[0], log: texts(1)[0] };
  if (type !== NOTIFICATION) return undefined;
  const [title, message] = texts(0);
  const icon = body.subarray(Buffer.byteLength(title + message) + 2);
  return { via: 'eventserver', title, message, format: ICONS[icon[0]], picture: icon.subarray(5) };
}

/** Keeps a player and a queue, so that tests can look at effects and leave the choice of calls to the bridge. */
function answersOf(kodi) {
  const each = (names, value) => Object.fromEntries(names.map((name) => [name, value(name)]));
  return {
    'JSONRPC.Ping': () => 'pong',
    'JSONRPC.Version': () => ({ version: { major: 13, minor: 0, patch: 0 } }),
    'Application.GetProperties': () => ({ name: 'Kodi', version: { major: 20, minor: 1 }, volume: 50, muted: false }),
    'GUI.GetProperties': () => ({ currentwindow: { id: HOME, label: 'Home' }, fullscreen: false }),
    'XBMC.GetInfoBooleans': ({ booleans }) => each(booleans, (name) => /^Window\.Is\w+\((10000|home)\)$/i.test(name)),
    'XBMC.GetInfoLabels': ({ labels }) => each(labels, () => ''),
    'Textures.GetTextures': () => ({ textures: [] }),
    'Player.GetActivePlayers': () => (kodi.speed === undefined ? [] : [{ playerid: 0, type: 'audio' }]),
    'Player.GetProperties': () => ({
      speed: kodi.speed,
      time: { hours: 0, minutes: 1, seconds: 5 },
      totaltime: { hours: 0, minutes: 3, seconds: 0 },
      playlistid: 0,
      position: kodi.position,
    }),
    'Player.GetItem': () => ({ item: kodi.queue[kodi.position] }),
    'Player.PlayPause'({ play }) {
      kodi.play(Number(typeof play === 'boolean' ? play : !kodi.speed));
      return { speed: kodi.speed };
    },
    'Player.SetSpeed': ({ speed }) => kodi.play(speed || Number(!kodi.speed)),
    'Player.Open'({ item }) {
      kodi.position = item.position;
      kodi.play(1);
    },
    'Playlist.GetItems': ({ limits }) => ({
      items: kodi.queue.slice(limits?.start, limits?.end),
      limits: { total: kodi.queue.length },
    }),
    'Playlist.Add': ({ item }) => void kodi.queue.push(LIBRARY.find(({ songid }) => songid === item.songid)),
    'Playlist.Remove': ({ position }) => void kodi.queue.splice(position, 1),
    'AudioLibrary.GetSongs': () => ({ songs: LIBRARY }),
    'Input.SendText': ({ text }) => void kodi.typed.push(text),
    async 'GUI.ShowNotification'(toast) {
      const isServed = /^http:\/\/127\.0\.0\.1:/.test(toast.image ?? '');
      const picture = isServed ? (await call(toast.image)).bytes : undefined;
      kodi.toasts.push({ via: 'rpc', ...toast, picture });
    },
  };
}

/** One that is `off` keeps its ports, so that nothing else can get them, and refuses every connection. */
export async function fakeKodi({ off = false } = {}) {
  const udp = createSocket({ type: 'udp4', recvBufferSize: 1 << 20 }).bind(0, '127.0.0.1');
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0, verifyClient: () => !off });
  await Promise.all([once(udp, 'listening'), once(server, 'listening')]);
  const kodi = {
    settings: { host: '127.0.0.1', event_port: udp.address().port, rpc_port: server.address().port },
    input: [],
    toasts: [],
    calls: [],
    typed: [],
    queue: [],
    position: 0,
    speed: undefined,
    play(speed) {
      kodi.speed = speed;
      const method = speed === undefined ? 'Player.OnStop' : speed ? 'Player.OnResume' : 'Player.OnPause';
      const params = { sender: 'xbmc', data: { item: { type: 'song' }, player: { playerid: 0, speed } } };
      for (const client of server.clients) client.send(JSON.stringify({ jsonrpc: '2.0', method, params }));
    },
    async stop() {
      for (const client of server.clients) client.terminate();
      await Promise.all([udp, server].map((socket) => new Promise((done) => socket.close(done))));
    },
  };
  udp.on('message', (datagram) => {
    const read = readDatagram(datagram);
    if (read !== undefined) (read.via ? kodi.toasts : kodi.input).push(read);
  });

  const answers = answersOf(kodi);
  async function answer({ id, method, params }) {
    kodi.calls.push({ method, params });
    try {
      return { jsonrpc: '2.0', id, result: (await answers[method]?.(params)) ?? 'OK' };
    } catch (error) {
      return { jsonrpc: '2.0', id, error: { code: -32602, message: error.message } };
    }
  }
  server.on('connection', (client) => {
    client.on('error', () => {});
    client.on('message', async (text) => {
      const asked = JSON.parse(text.toString());
      client.send(JSON.stringify(await (Array.isArray(asked) ? Promise.all(asked.map(answer)) : answer(asked))));
    });
  });
  return kodi;
}
