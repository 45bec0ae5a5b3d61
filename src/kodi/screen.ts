import { type Clock, sleep, type Timer } from '../base/clock.ts';
import type { Shelved } from '../base/shelf.ts';
import { isLoopback, valueAt } from '../base/values.ts';
import type { Kodi } from './kodi.ts';
import { RpcRefusal } from './rpc-calls.ts';
import { routeOf, type Showing, showToast, sweepTextures, type Toast, timeOnScreen } from './toast.ts';

/** Kodi loses a toast that comes while the last one fades out. With no way to ask, this outlasts both fades. */
const FADES = 1200;
/** Kodi keeps a long text up until it has scrolled by. The next toast waits at most this much longer for that. */
const SCROLL_WAIT = 20_000;
const ASK_EVERY = 100;
const [VISIBLE, ACTIVE] = ['Window.IsVisible(notification)', 'Window.IsActive(notification)'];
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

  let endsAt = Number.NEGATIVE_INFINITY;

  /** The answer also proves that Kodi draws: JSON-RPC is up before that, and a frozen Kodi keeps calls for later. */
  async function untilClear(): Promise<void> {
    const followsOurs = clock.now() < endsAt + FADES;
    for (const limit = clock.now() + (followsOurs ? SCROLL_WAIT : FADES); ; await sleep(clock, ASK_EVERY)) {
      const answer = await kodi.call('XBMC.GetInfoBooleans', { booleans: [VISIBLE, ACTIVE] }, 60_000);
      // Someone else's toast may be replaced, but not while it fades out.
      const isBusy = valueAt(answer, VISIBLE) === true && (followsOurs || valueAt(answer, ACTIVE) !== true);
      if (!isBusy || clock.now() >= limit) return;
    }
  }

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
      if (kodi.session)
        return untilClear().then(
          () => true,
          (error) => error instanceof RpcRefusal,
        );
      const blind = kodi.settings.rpc_port === false || isLoopback(kodi.address ?? '');
      return routeOf(kodi, toast) === 'eventserver' && blind && kodi.probe();
    },
    async show(toast) {
      const picture = await showToast(kodi, toast, showing);
      const ms = timeOnScreen(kodi, toast) + (kodi.session ? 0 : FADES);
      endsAt = clock.now() + ms;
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
