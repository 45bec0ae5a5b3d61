import { type Clock, within } from '../base/clock.ts';
import { cause, RequestError } from '../base/errors.ts';
import { createOnce, type Log } from '../base/log.ts';
import { createKodiQueue, type Entry, type Fate } from './kodi-queue.ts';
import type { Store } from './outbox-store.ts';
import type { Screen } from './screen/screen.ts';
import { clipped, type Images, type Toast } from './toast.ts';

export const MAX_WAITING = 100;
/** Places past MAX_WAITING, which only urgent toasts get. */
const URGENT_PLACES = 10;
const MAX_PICTURE_BYTES = 20 * 1024 * 1024;
export const USUAL_EXPIRY = 60_000;
/** The text waits this long for its picture. A slower picture follows it. */
const TEXT_WAIT = { normal: 1900, high: 600 };
/** A toast that shows within this many ms never touches the disk. */
const SAVE_AFTER = 300;
/** At the end, a toast that has been sent gets this long for its answer, or the next run would send it again. */
const ANSWER_WAIT = 2000;

interface Kept extends Entry {
  /** The Kodis in its file, once that is written. */
  saved?: string[];
  /** The Kodis for which it has been counted already, as they have shown it or its text. */
  counted: readonly string[];
  onDone?(): void;
}

export interface OutboxOptions {
  clock: Clock;
  log: Log;
  store: Store;
  /** Undefined for a Kodi that is not in the config. */
  screen(kodi: string): Screen | undefined;
  onEnd(fate: Exclude<Fate, 'removed'>): void;
}

export interface Outbox {
  /** Resolves once every Kodi has shown the toast or it is on disk. `load` must not reject. */
  accept(toast: Toast, kodis: readonly string[], expires: number, load?: () => Promise<Images>): Promise<void>;
  /** Removes the toast with this id, whether it shows or waits. */
  dismiss(id: string, kodis: readonly string[]): void;
  /** A Kodi has connected. */
  wake(kodi: string): void;
  waiting(kodi: string): number;
  /** Resolves once every toast accepted so far is on screen or on disk. */
  stored(): Promise<unknown>;
  stop(): Promise<void>;
}

/** Gives each toast to the queues of its Kodis, and keeps it on disk while it waits. No Kodi waits for another. */
export function createOutbox({ clock, log, store, screen, onEnd }: OutboxOptions): Outbox {
  const queues = new Map<string, ReturnType<typeof createKodiQueue<Kept>>>();
  const all = new Set<Kept>();
  const accepting = new Set<Promise<void>>();
  /** Toasts whose picture is on its way, each with the Kodis that still want it. */
  const awaitingPicture = new Set<{ key: Entry['key']; kodis: Set<string> }>();
  const told = createOnce(clock);
  const { toasts, nextId } = store.load();
  let number = nextId;
  let stopped = false;

  function queueOf(kodi: string) {
    const queue =
      queues.get(kodi) ??
      createKodiQueue<Kept>({
        clock,
        screen: () => screen(kodi),
        onEnd: (entry, fate, error) => end(entry, kodi, fate, error),
        onDisplaced: ({ key, toast, expiresAt }, ms) =>
          void track(
            deliver(
              enter({ key, toast, counted: [kodi], displaced: true }, [kodi]),
              Math.max(expiresAt - clock.now(), ms + USUAL_EXPIRY),
            ),
          ),
      });
    queues.set(kodi, queue);
    return queue;
  }

  function enter(given: Pick<Kept, 'key' | 'toast'> & Partial<Kept>, kodis: Iterable<string>): Kept {
    const fresh = {
      number: given.number ?? number++,
      arrivedAt: clock.now(),
      expiresAt: 0,
      loading: true,
      counted: [],
    };
    const entry = { ...fresh, left: new Set(kodis), ...given };
    all.add(entry);
    for (const kodi of entry.left) queueOf(kodi).add(entry);
    return entry;
  }

  function record({ number, saved, left }: Kept, done: readonly string[]): void {
    if (saved && left.size === 0) store.remove(number, saved.length);
    else if (saved) for (const kodi of done) store.markDone(number, saved.indexOf(kodi));
  }

  function end(entry: Kept, kodi: string, fate: Fate, error: unknown): void {
    entry.left.delete(kodi);
    record(entry, [kodi]);
    if (fate !== 'removed' && !entry.counted.includes(kodi)) onEnd(fate);
    if (queueOf(kodi).length === 0) told.forget(`full ${kodi}`);
    if (all.size <= 1) told.forget('pictures');
    if (fate === 'shown') told.forget(`expired ${kodi}`);
    else if (fate === 'refused') log.warn(`${kodi}: ${cause(error)}`);
    else if (fate === 'expired' && told.first(`expired ${kodi}`))
      log.info(`${kodi}: a toast expired before it could show.`);
    if (entry.left.size > 0) return;
    all.delete(entry);
    entry.onDone?.();
  }

  function affordable<T extends Images>(images: T): T {
    const size = ({ image }: Images) => (Buffer.isBuffer(image) ? image.length : 0);
    if ([...all].reduce((sum, { toast }) => sum + size(toast), size(images)) <= MAX_PICTURE_BYTES) return images;
    if (told.first('pictures')) log.warn('toasts go without their pictures while 20 MB of pictures are waiting.');
    return { ...images, image: undefined };
  }

  function track(work: Promise<void>): Promise<void> {
    const tracked = work.finally(() => accepting.delete(tracked));
    accepting.add(tracked);
    return tracked;
  }

  async function deliver(entry: Kept, expires: number): Promise<void> {
    entry.loading = false;
    entry.expiresAt = clock.now() + Math.max(expires, 1);
    const acceptedAt = clock.now();
    const mayShowNow = entry.left.size > 0 && [...entry.left].every((kodi) => queueOf(kodi).isNext(entry));
    const done = new Promise<void>((resolve) => Object.assign(entry, { onDone: resolve }));
    for (const kodi of entry.left) queueOf(kodi).wake();
    if (mayShowNow) await within(clock, SAVE_AFTER, done, undefined);
    if (entry.left.size === 0) return;
    const kodis = [...entry.left];
    await store.save({ id: entry.number, toast: entry.toast, kodis, age: clock.now() - acceptedAt, expires });
    entry.saved = kodis;
    record(
      entry,
      kodis.filter((kodi) => !entry.left.has(kodi)),
    );
  }

  async function deliverWithPicture(entry: Kept, expires: number, loading: Promise<Images>): Promise<void> {
    const { key, toast } = entry;
    const wanted = { key, kodis: new Set(entry.left) };
    awaitingPicture.add(wanted);
    const images = await within(clock, TEXT_WAIT[toast.priority ?? 'normal'], loading, undefined);
    if (images) Object.assign(toast, affordable(images));
    void loading.then((late) => {
      awaitingPicture.delete(wanted);
      const kodis = [...wanted.kodis].filter((kodi) => queueOf(kodi).find(key) || queueOf(kodi).length < MAX_WAITING);
      if (images || !late.image || stopped || kodis.length === 0) return;
      const counted = kodis.filter((kodi) => !entry.left.has(kodi));
      return track(deliver(enter({ key, toast: { ...toast, ...affordable(late) }, counted }, kodis), expires));
    });
    return deliver(entry, expires);
  }

  function forgetPicture(key: Entry['key'], kodis: readonly string[]): void {
    for (const wanted of awaitingPicture) if (wanted.key === key) for (const kodi of kodis) wanted.kodis.delete(kodi);
  }

  for (const { id, toast, kodis, left, age, expires } of toasts) {
    const stored = { number: id, saved: kodis, arrivedAt: clock.now() - age, expiresAt: clock.now() + expires - age };
    if (left.length === 0) store.remove(id, kodis.length);
    else enter({ ...stored, key: toast.id ?? Symbol(), toast: affordable(toast), loading: false }, left);
  }
  for (const queue of queues.values()) queue.wake();

  return {
    accept(toast, kodis, expires, load) {
      const key = toast.id ?? Symbol();
      const places = MAX_WAITING + (toast.priority === 'high' ? URGENT_PLACES : 0);
      const open = kodis.filter((kodi) => queueOf(kodi).length < places || queueOf(kodi).find(key));
      for (const kodi of kodis.filter((name) => !open.includes(name))) {
        onEnd('refused');
        if (told.first(`full ${kodi}`)) log.warn(`${kodi}: refusing toasts, as ${MAX_WAITING} are waiting.`);
      }
      if (open.length === 0) return Promise.reject(new RequestError(429, `${MAX_WAITING} toasts are already waiting`));
      forgetPicture(key, open);
      const entry = enter({ key, toast: clipped(toast) }, open);
      return track(load ? deliverWithPicture(entry, expires, load()) : deliver(entry, expires));
    },
    dismiss(id, kodis) {
      forgetPicture(id, kodis);
      for (const kodi of kodis) queues.get(kodi)?.dismiss(id);
    },
    wake: (kodi) => queues.get(kodi)?.wake(),
    waiting: (kodi) => queues.get(kodi)?.length ?? 0,
    stored: () => Promise.allSettled(accepting),
    async stop() {
      stopped = true;
      await within(clock, ANSWER_WAIT, Promise.all([...queues.values()].map((queue) => queue.stop())), undefined);
      await Promise.all(accepting);
    },
  };
}
