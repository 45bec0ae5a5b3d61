import { type Clock, sleep, type Timer } from '../base/clock.ts';
import { isLoopback } from '../base/values.ts';
import type { Kodi } from '../kodi/kodi.ts';
import { RpcError } from '../kodi/rpc/calls.ts';
import type { ServedPicture } from './pictures/server.ts';
import { routeOf, type ShowOptions, showToast, sweepTextures, timeOnScreen } from './show.ts';
import type { Toast } from './toast.ts';

/** Kodi loses a toast that comes while the last one fades out, and cannot safely be asked. This outlasts both fades. */
const FADES = 1200;
/** Kodi keeps a message up until it has scrolled by. These are for Estuary, and err on the long side. */
const [SCROLL_START, SCROLL_PER_LETTER, LETTERS_THAT_FIT] = [2000, 320, 28];
/**
 * The next toast waits at most this much longer for a message to scroll by. The message must never be closed by force:
 * Kodi would wait for the end of its scrolling for ever, and show no toast again.
 */
const SCROLL_WAIT = 20_000;
/** Kodi has no window yet, or shows its splash or start-up window. */
const STARTING = [9999, 12997, 12999];
/** After a change of profile, Kodi takes calls a moment before it loads the skin again, which wipes a toast. */
const SKIN_LOAD = 1000;
/** Kodi fetches a picture in the background, and caches it a little later. */
const KEEP_PICTURE = 3000;

/** The place on one Kodi where toasts show. */
export interface Screen {
  /** False while the route that this toast needs is known to be closed. */
  hasRoute(toast: Toast): boolean;
  /** Whether a toast sent now would be seen. */
  ready(toast: Toast): Promise<boolean>;
  /** Gives the ms that the toast needs to itself. */
  show(toast: Toast): Promise<number>;
  stop(): void;
}

function scrollTime(message: string): number {
  // Wide letters, and those of Asian scripts, take about two places.
  const widthOf = (line: string) => line.length + (line.match(/[A-Zmw@%\u2e80-\uffff]/g)?.length ?? 0) * 0.7;
  const hidden = Math.max(...message.split('\n').map(widthOf)) - LETTERS_THAT_FIT;
  return hidden > 0 ? SCROLL_START + hidden * SCROLL_PER_LETTER : 0;
}

export function createScreen(kodi: Kodi, clock: Clock, options: ShowOptions): Screen {
  const served = new Map<ServedPicture, Timer>();
  let skinLoadedAt = Number.NEGATIVE_INFINITY;
  let wasLost = false;

  kodi.listen({
    onSession(session) {
      if (session && wasLost) skinLoadedAt = clock.now() + SKIN_LOAD;
      wasLost ||= !session;
    },
  });

  /** An answer shows that Kodi is not frozen, when it would keep a toast for later. */
  async function isShowing(): Promise<boolean> {
    if (clock.now() < skinLoadedAt) await sleep(clock, skinLoadedAt - clock.now());
    return !STARTING.includes((await kodi.currentWindow({ timeout: 60_000 })) ?? 0);
  }

  function hasRoute(toast: Toast): boolean {
    const canProbe = kodi.settings.rpc_port === false || isLoopback(kodi.address ?? '');
    return !!kodi.session || (routeOf(kodi, toast) === 'eventserver' && canProbe);
  }

  function keep(picture: ServedPicture, ms: number): void {
    let fetched = false;
    void picture.read.then(() => {
      fetched = true;
      options.onPicture?.();
    });
    const expire = () => {
      picture.remove();
      served.delete(picture);
      if (!fetched)
        options.onNoPicture(
          new Error(`Kodi did not fetch it from ${new URL(picture.url).origin}. See pictures.port in the config`),
        );
      sweepTextures(kodi, () => [...served.keys()].map(({ url }) => url)).catch(() => {});
    };
    served.set(picture, clock.after(ms + KEEP_PICTURE, expire));
  }

  return {
    hasRoute,
    async ready(toast) {
      if (kodi.session) return isShowing().catch((error) => error instanceof RpcError);
      return hasRoute(toast) && kodi.probe();
    },
    async show(toast) {
      const picture = await showToast(kodi, toast, options);
      const least = timeOnScreen(kodi, toast);
      const whole = Math.max(least, scrollTime(toast.message));
      const ms = Math.min(whole, least + SCROLL_WAIT) + FADES;
      if (picture) keep(picture, ms);
      return ms;
    },
    stop() {
      for (const [picture, timer] of served) {
        timer.cancel();
        picture.remove();
      }
    },
  };
}
