import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { addonZip } from '../../../src/addon/zip.ts';
import { folderWith } from '../../support/project.ts';
import { eventually } from '../../support/running.ts';
import { webServer } from '../../support/web.ts';
import { realKodi } from './kodi.ts';
import { picture } from './media.ts';

/** A point inside the picture of a card of the usual size and place, and outside Kodi's own toast. */
export const ON_CARD = [600, 200];

/** A Kodi that has the add-on's files. `addon(true)` enables it. */
export async function kodiWithAddon(options = {}) {
  const unpacked = Object.entries(unzipSync(await addonZip())).filter(([name]) => !name.endsWith('/'));
  const files = Object.fromEntries(unpacked.map(([name, bytes]) => [`.kodi/addons/${name}`, Buffer.from(bytes)]));
  const kodi = await realKodi({ ...options, files: { ...files, ...options.files } });
  const starts = () => kodi.log().split(/kodi-bridge: the add-on is running/).length;
  let isEnabled = false;
  return Object.assign(kodi, {
    async addon(enabled) {
      if (enabled === isEnabled) return;
      const before = starts();
      isEnabled = enabled;
      await kodi.call('Addons.SetAddonEnabled', { addonid: 'service.kodi-bridge', enabled });
      if (enabled) await eventually(() => starts() > before, 20_000);
    },
  });
}

/** Five minutes of grey. */
export function film() {
  const path = join(folderWith(), 'film.mp4');
  execFileSync('ffmpeg', ['-v', 'error', '-f', 'lavfi', '-i', 'color=gray:s=64x36:r=24:d=300', '-c:v', 'mpeg4', path]);
  return path;
}

/** Shows `camera.colour` after `camera.delay` ms, as a snapshot, or as a stream at /mjpeg. It wants a login. */
export async function camera(size = '1280x720') {
  const pictures = Object.fromEntries(['red', 'blue'].map((colour) => [colour, picture(colour, 'jpg', size)]));
  const server = await webServer(({ url, headers }, response) => {
    if (!headers.authorization) return response.writeHead(401, { 'www-authenticate': 'Basic' }).end();
    if (url !== '/mjpeg') return setTimeout(() => response.end(own.next()), own.delay);
    response.writeHead(200, { 'content-type': 'multipart/x-mixed-replace; boundary=f' });
    const send = () => response.write(Buffer.concat([Buffer.from('--f\r\n\r\n'), own.next()]));
    const sending = setInterval(send, 66);
    own.streams++;
    response.on('close', () => {
      clearInterval(sending);
      own.streams--;
    });
  });
  let count = 0;
  const own = {
    colour: 'red',
    delay: 0,
    streams: 0,
    /** No two are the same, as with a real camera. */
    next: () => Buffer.concat([pictures[own.colour], Buffer.from(`${count++}`)]),
    url: `http://me:hunter2@${server.host}`,
    stop: server.stop,
  };
  return own;
}
