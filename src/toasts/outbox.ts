import { type Alarm, type Clock, createAlarm, within } from '../base/clock.ts';
import { cause, RequestError } from '../base/errors.ts';
import { createOnce, type Log } from '../base/log.ts';
import { RpcError } from '../kodi/rpc/calls.ts';
import type { Store } from './outbox-store.ts';
import type { Screen } from './screen.ts';
import { clipped, type Toast } from './toast.ts';

export const MAX_WAITING = 100;
const MAX_PICTURE_BYTES = 20 * 1024 * 1024;
export const USUAL_EXPIRY = 60_000;
/** A toast that shows within this many ms never touches the disk. */
const SAVE_AFTER = 300;
const RETRY_EVERY = 1000;
/** At the end, a toast that has been sent gets this long for its answer, or the next run would send it again. */
const ANSWER_WAIT = 2000;

interface Entry {
  id: number;
  toast: Toast;
  expiresAt: number;
  left: Set<string>;
  /** Its picture is still on the way. It holds its place in the order meanwhile. */
  loading: boolean;
  /** The Kodis in its file, once that is written. */
  saved?: string[];
  onDone?(): void;
}

interface Line {
  entries: Entry[];
  /** A toast is being sent, or is having its time on screen. */
  busy: boolean;
  alarm: Alarm;
}

export interface OutboxOptions {
  clock: Clock;
  log: Log;
  store: Store;
  /** Undefined for a Kodi that is not in the config. */
  screen(kodi: string): Screen | undefined;
  onEnd(fate: 'shown' | 'expired' | 'refused'): void;
}

export interface Outbox {
  /** Resolves once every Kodi has shown the toast or it is on disk. `image` must not reject. */
  accept(toast: Toast, kodis: readonly string[], expires: number, image?: () => Promise<Toast['image']>): Promise<void>;
  /** A Kodi has connected. */
  wake(kodi: string): void;
  waiting(kodi: string): number;
  /** Resolves once every toast accepted so far is on screen or on disk. */
  stored(): Promise<unknown>;
  stop(): Promise<void>;
}

/** Gives each Kodi its toasts once and in order, each for its full time. No Kodi waits for another. */
export function createOutbox({ clock, log, store, screen, onEnd }: OutboxOptions): Outbox {
  const lines = new Map<string, Line>();
  const all = new Set<Entry>();
  const accepting = new Set<Promise<void>>();
  const showing = new Set<Promise<unknown>>();
  const told = createOnce(clock);
  const { toasts, nextId } = store.load();
  let id = nextId;
  let stopped = false;

  function lineOf(kodi: string): Line {
    const line = lines.get(kodi) ?? { entries: [], busy: false, alarm: createAlarm(clock) };
    lines.set(kodi, line);
    return line;
  }

  function enter(entry: Entry): void {
    all.add(entry);
    for (const kodi of entry.left) lineOf(kodi).entries.push(entry);
  }

  function record({ id, saved, left }: Entry, done: readonly string[]): void {
    if (saved && left.size === 0) store.remove(id, saved.length);
    else if (saved) for (const kodi of done) store.markDone(id, saved.indexOf(kodi));
  }

  function end(entry: Entry, kodi: string, fate: Parameters<typeof onEnd>[0]): void {
    const line = lineOf(kodi);
    line.entries = line.entries.filter((other) => other !== entry);
    entry.left.delete(kodi);
    record(entry, [kodi]);
    onEnd(fate);
    if (line.entries.length === 0) told.forget(`full ${kodi}`);
    if (all.size <= 1) told.forget('pictures');
    if (fate === 'shown') told.forget(`expired ${kodi}`);
    else if (fate === 'expired' && told.first(`expired ${kodi}`))
      log.info(`${kodi}: a toast expired before it could show.`);
    if (entry.left.size > 0) return;
    all.delete(entry);
    entry.onDone?.();
  }

  /** Gives the ms that the toast needs on screen, or undefined when it has to wait. */
  async function tryToShow(entry: Entry, kodi: string): Promise<number | undefined> {
    const target = screen(kodi);
    try {
      if (!(await target?.ready(entry.toast)) || stopped) return undefined;
      // Kodi may have been frozen for a long time before it answered.
      if (clock.now() > entry.expiresAt + SAVE_AFTER) return undefined;
      const shown = target?.show(entry.toast).then((ms) => {
        end(entry, kodi, 'shown');
        return ms;
      });
      if (shown) showing.add(shown);
      return await shown?.finally(() => showing.delete(shown));
    } catch (error) {
      if (!(error instanceof RpcError)) return undefined;
      log.warn(`${kodi}: ${cause(error)}`);
      end(entry, kodi, 'refused');
      return 0;
    }
  }

  function wake(kodi: string): void {
    const line = lineOf(kodi);
    if (line.busy || stopped) return;
    for (const entry of line.entries) if (!entry.loading && clock.now() > entry.expiresAt) end(entry, kodi, 'expired');
    // A toast whose route is closed holds up only those that need the same route.
    const next = line.entries.find(({ toast }) => screen(kodi)?.hasRoute(toast)) ?? line.entries[0];
    if (!next || next.loading) return;
    line.busy = true;
    line.alarm.cancel();
    void tryToShow(next, kodi).then((ms) => {
      if (stopped) return;
      line.busy = ms !== undefined;
      line.alarm.set(ms ?? RETRY_EVERY, () => {
        line.busy = false;
        wake(kodi);
      });
    });
  }

  function affordable(image: Toast['image']): Toast['image'] {
    const size = (of: Toast['image']) => (Buffer.isBuffer(of) ? of.length : 0);
    if ([...all].reduce((sum, { toast }) => sum + size(toast.image), size(image)) <= MAX_PICTURE_BYTES) return image;
    if (told.first('pictures')) log.warn('toasts go without their pictures while 20 MB of pictures are waiting.');
    return undefined;
  }

  async function deliver(entry: Entry, expires: number, image: Promise<Toast['image']> | undefined): Promise<void> {
    if (image) entry.toast.image = affordable(await image);
    entry.loading = false;
    entry.expiresAt = clock.now() + Math.max(expires, 1);
    const acceptedAt = clock.now();
    const mayShowNow = [...entry.left].every((kodi) => lineOf(kodi).entries[0] === entry && !lineOf(kodi).busy);
    const done = new Promise<void>((resolve) => Object.assign(entry, { onDone: resolve }));
    for (const kodi of entry.left) wake(kodi);
    if (mayShowNow) await within(clock, SAVE_AFTER, done, undefined);
    if (entry.left.size === 0) return;
    const kodis = [...entry.left];
    await store.save({ id: entry.id, toast: entry.toast, kodis, age: clock.now() - acceptedAt, expires });
    entry.saved = kodis;
    record(
      entry,
      kodis.filter((kodi) => !entry.left.has(kodi)),
    );
  }

  for (const { id, toast, kodis, left, age, expires } of toasts) {
    const entry = {
      id,
      toast: { ...toast, image: affordable(toast.image) },
      expiresAt: clock.now() + expires - age,
      left: new Set(left),
      loading: false,
      saved: kodis,
    };
    if (left.length > 0) enter(entry);
    else record(entry, []);
  }
  for (const kodi of lines.keys()) wake(kodi);

  return {
    accept(toast, kodis, expires, image) {
      const open = kodis.filter((kodi) => lineOf(kodi).entries.length < MAX_WAITING);
      for (const kodi of kodis.filter((name) => !open.includes(name))) {
        onEnd('refused');
        if (told.first(`full ${kodi}`)) log.warn(`${kodi}: refusing toasts, as ${MAX_WAITING} are waiting.`);
      }
      if (open.length === 0) return Promise.reject(new RequestError(429, `${MAX_WAITING} toasts are already waiting`));
      const entry: Entry = { id: id++, toast: clipped(toast), expiresAt: 0, left: new Set(open), loading: true };
      enter(entry);
      const accepted = deliver(entry, expires, image?.()).finally(() => accepting.delete(accepted));
      accepting.add(accepted);
      return accepted;
    },
    wake,
    waiting: (kodi) => lines.get(kodi)?.entries.length ?? 0,
    stored: () => Promise.allSettled(accepting),
    async stop() {
      stopped = true;
      for (const { alarm } of lines.values()) alarm.cancel();
      await Promise.all([...accepting, within(clock, ANSWER_WAIT, Promise.allSettled(showing), undefined)]);
    },
  };
}
