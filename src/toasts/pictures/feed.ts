import { type Clock, createAlarm, sleep } from '../../base/clock.ts';
import type { Feed, Images, Viewer } from '../toast.ts';
import type { LoadPicture } from './load.ts';
import type { Picture } from './source.ts';

/** Kodi decodes each picture between two frames of the film, so it gets at most five a second. */
const LEAST_BETWEEN = 190;
/** After a failure, or the end of a stream. */
const RETRY_AFTER = 500;
/** A picture counts as frozen when the next is this late. */
const FROZEN_AFTER = 3000;

/** Follows a camera for as long as some screen shows it. All screens share one connection. */
export function createFeed(clock: Clock, load: LoadPicture, picture: Picture, refresh = LEAST_BETWEEN): Feed {
  const viewers = new Set<Viewer>();
  const [alarm, freezing] = [createAlarm(clock), createAlarm(clock)];
  const every = Math.max(refresh, LEAST_BETWEEN);
  let abort: AbortController | undefined;
  let last: Buffer | undefined;
  let passedAt = Number.NEGATIVE_INFINITY;
  let isFrozen = false;

  function setFrozen(frozen: boolean): void {
    if (frozen !== isFrozen) for (const viewer of viewers) viewer.onFrozen(frozen);
    isFrozen = frozen;
    if (!frozen) freezing.set(every + FROZEN_AFTER, () => setFrozen(true));
  }

  function pass(bytes: Buffer): void {
    setFrozen(false);
    if (last?.equals(bytes)) return;
    [last, passedAt] = [bytes, clock.now()];
    for (const viewer of viewers) viewer.onPicture(bytes);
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
      [last, isFrozen] = [undefined, false];
      setFrozen(false);
      alarm.set(LEAST_BETWEEN, () => ask(signal));
    }
    return () => {
      if (!viewers.delete(viewer) || viewers.size > 0) return;
      abort?.abort();
      alarm.cancel();
      freezing.cancel();
    };
  };
}

/** A toast's picture, and a feed too if it is a stream or has `refresh`. */
export async function loadImages(
  clock: Clock,
  load: LoadPicture,
  picture: Picture,
  { refresh, timeout }: { refresh: number | undefined; timeout: number },
): Promise<Images> {
  const lastTry = refresh !== undefined && picture.from === 'url' ? clock.now() + timeout - RETRY_AFTER : 0;
  const first = (): ReturnType<LoadPicture> =>
    load(picture).catch((error) =>
      clock.now() < lastTry ? sleep(clock, RETRY_AFTER).then(first) : Promise.reject(error),
    );
  const { image, isStream } = await first();
  const isLive = isStream || (refresh !== undefined && picture.from !== 'bytes');
  return { image, ...(isLive && { feed: createFeed(clock, load, picture, refresh) }) };
}
