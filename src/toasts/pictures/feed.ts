import { type Clock, createAlarm } from '../../base/clock.ts';
import type { Feed, Images } from '../toast.ts';
import type { LoadPicture } from './load.ts';
import type { Picture } from './source.ts';

/** Kodi decodes each picture between two frames of the film, so it gets at most five a second. */
const LEAST_BETWEEN = 190;
/** After a failure, or the end of a stream. */
const RETRY_AFTER = 1000;

/** Follows a camera for as long as some screen shows it. All screens share one connection. */
export function createFeed(clock: Clock, load: LoadPicture, picture: Picture, refresh = LEAST_BETWEEN): Feed {
  const viewers = new Set<(bytes: Buffer) => void>();
  const alarm = createAlarm(clock);
  const every = Math.max(refresh, LEAST_BETWEEN);
  let abort: AbortController | undefined;
  let last: Buffer | undefined;
  let passedAt = Number.NEGATIVE_INFINITY;

  function pass(bytes: Buffer): void {
    if (last?.equals(bytes)) return;
    [last, passedAt] = [bytes, clock.now()];
    for (const viewer of viewers) viewer(bytes);
  }
  const onPicture = (bytes: Buffer) => clock.now() - passedAt >= every && pass(bytes);

  async function ask(signal: AbortSignal): Promise<void> {
    const askedAt = clock.now();
    const loaded = await load(picture, { signal, onPicture }).catch(() => undefined);
    if (signal.aborted) return;
    if (Buffer.isBuffer(loaded?.image)) pass(loaded.image);
    alarm.set(loaded ? Math.max(askedAt + every - clock.now(), 0) : Math.max(every, RETRY_AFTER), () => ask(signal));
  }

  return (viewer) => {
    if (viewers.add(viewer).size === 1) {
      abort = new AbortController();
      const { signal } = abort;
      last = undefined;
      alarm.set(LEAST_BETWEEN, () => ask(signal));
    }
    return () => {
      if (!viewers.delete(viewer) || viewers.size > 0) return;
      abort?.abort();
      alarm.cancel();
    };
  };
}

/** A toast's picture, and a feed too if it is a stream or has `refresh`. */
export async function loadImages(
  clock: Clock,
  load: LoadPicture,
  picture: Picture,
  refresh: number | undefined,
): Promise<Images> {
  const { image, isStream } = await load(picture);
  const isLive = isStream || (refresh !== undefined && picture.from !== 'bytes');
  return { image, ...(isLive && { feed: createFeed(clock, load, picture, refresh) }) };
}
