// Behind NAT, the bridge does not know the address at which Kodi can fetch a picture. The add-on can see it: it is where
// the bridge's own connection comes from. So the add-on fetches a test picture from there, and the request tells.
import { type Clock, within } from '../../base/clock.ts';
import type { Kodi } from '../../kodi/kodi.ts';
import { ONE_PIXEL, type ServePicture } from '../pictures/server.ts';
import { hasAddon, tellAddon } from './card.ts';

const FETCH_WAIT = 10_000;
const HOST_AND_PORT = /^([\w.-]+|\[[\da-f:.]+\]):\d{1,5}$/i;

export function followNat(kodi: Kodi, clock: Clock, serve: ServePicture, isBehindNat: () => boolean) {
  let outside: string | undefined;
  /** The connection through which the add-on is being asked, or has answered. */
  let asked: Kodi['session'];

  async function locate(): Promise<void> {
    const { session } = kodi;
    if (!session || session === asked || !isBehindNat() || !(await hasAddon(kodi))) return;
    asked = session;
    const picture = await serve(ONE_PIXEL, session.localAddress);
    const telling = tellAddon(kodi, 'locate', { picture: picture.url, rpc_port: kodi.settings.rpc_port });
    const fetching = within(clock, FETCH_WAIT, picture.read, undefined);
    const [, host = ''] = await Promise.all([telling, fetching]).finally(picture.remove);
    if (HOST_AND_PORT.test(host) && kodi.session === session) outside = host;
  }
  const tryLocating = () => void locate().catch(() => {});

  kodi.listen({
    onSession() {
      outside = undefined;
      tryLocating();
    },
    onNotification(method) {
      if (method !== 'Other.kodi-bridge.ready' || outside) return;
      asked = undefined;
      tryLocating();
    },
  });
  tryLocating();

  const serveOutside: ServePicture = async (bytes, facing) => {
    const picture = await serve(bytes, facing);
    return outside && isBehindNat()
      ? { ...picture, url: `http://${outside}${new URL(picture.url).pathname}` }
      : picture;
  };
  return {
    serve: serveOutside,
    /** False when a picture has to be sent along with its toast. */
    canFetch(): boolean {
      tryLocating();
      return !isBehindNat() || outside !== undefined;
    },
  };
}
