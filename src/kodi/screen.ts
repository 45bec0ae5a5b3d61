import type { Clock, Timer } from '../base/clock.ts';
import { isLoopback } from '../base/values.ts';
import type { Kodi } from './kodi.ts';
import { RpcRefusal } from './rpc-calls.ts';
import { routeOf, type Shelved, type Showing, showToast, sweepTextures, type Toast, timeOnScreen } from './toast.ts';

/** Covers the skin's fade, during which Kodi does not count. */
const FADE = 400;
/** Kodi fetches a picture in the background, and caches it a little later. */
const KEEP_PICTURE = 3000;

/** The place on one Kodi where toasts show. */
export interface Screen {
  /** Whether a toast sent now would be seen. */
  ready(toast: Toast): Promise<boolean>;
  /** Gives the ms that the toast needs to itself. */
  show(toast: Toast): Promise<number>;
  stop(): void;
}

export function createScreen(kodi: Kodi, clock: Clock, showing: Showing): Screen {
  const shelved = new Map<Shelved, Timer>();

  function keep(picture: Shelved, ms: number): void {
    let fetched = false;
    void picture.read.then(() => {
      fetched = true;
    });
    const expire = () => {
      picture.remove();
      shelved.delete(picture);
      if (!fetched)
        showing.onNoPicture(
          new Error(`Kodi did not fetch it from ${new URL(picture.url).origin}. See pictures.port in the config`),
        );
      sweepTextures(kodi, () => [...shelved.keys()].map(({ url }) => url)).catch(() => {});
    };
    shelved.set(picture, clock.after(ms + KEEP_PICTURE, expire));
  }

  return {
    async ready(toast) {
      // JSON-RPC answers before Kodi draws, and a frozen Kodi would keep the call for later. A frame proves both.
      if (kodi.session)
        return kodi.frame().then(
          () => true,
          (error) => error instanceof RpcRefusal,
        );
      const blind = kodi.settings.rpc_port === false || isLoopback(kodi.address ?? '');
      return routeOf(kodi, toast) === 'eventserver' && blind && kodi.probe();
    },
    async show(toast) {
      const picture = await showToast(kodi, toast, showing);
      const ms = timeOnScreen(kodi, toast) + FADE;
      if (picture) keep(picture, ms);
      return ms;
    },
    stop() {
      for (const [picture, timer] of shelved) {
        timer.cancel();
        picture.remove();
      }
    },
  };
}
