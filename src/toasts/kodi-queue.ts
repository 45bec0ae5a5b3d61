import { type Clock, createAlarm } from '../base/clock.ts';
import { RpcError } from '../kodi/rpc/calls.ts';
import type { Screen } from './screen/screen.ts';
import type { Toast } from './toast.ts';

const RETRY_EVERY = 1000;
/** An urgent toast that is older than this has waited for Kodi, and does not cut short another that did too. */
const URGENT_FOR = 3000;
/** Leaves a toast with `expires: 0s` the time to be sent. */
const GRACE = 300;
/** A toast that is displaced with less than this to go has been seen. */
const NEARLY_OVER = 1500;

export interface Entry {
  /** Rises with each toast. */
  number: number;
  /** A later entry with the same key replaces this one. */
  key: string | symbol;
  toast: Toast;
  arrivedAt: number;
  expiresAt: number;
  /** The Kodis that still need it. */
  left: Set<string>;
  /** Its picture is still on the way. It holds its place in the order meanwhile. */
  loading: boolean;
  /** It has been on screen, and an urgent toast took its place. */
  displaced?: boolean;
}

/** `removed` is for a toast that was replaced or dismissed. */
export type Fate = 'shown' | 'expired' | 'refused' | 'removed';

export interface KodiQueueOptions<E> {
  clock: Clock;
  /** Undefined while the Kodi is not in the config. */
  screen(): Screen | undefined;
  onEnd(entry: E, fate: Fate, error?: unknown): void;
  /** The toast that took its place needs `ms`. */
  onDisplaced(entry: E, ms: number): void;
}

/** The toasts that wait for one Kodi. Each shows in order for its full time, unless an urgent one goes first. */
export function createKodiQueue<E extends Entry>({ clock, screen, onEnd, onDisplaced }: KodiQueueOptions<E>) {
  const alarm = createAlarm(clock);
  let entries: E[] = [];
  let current: { entry: E; until: number } | undefined;
  /** Set while Kodi is being asked. `answered` is there once the toast itself has gone out. */
  let sending: { entry: E; answered?: Promise<unknown>; isDismissed?: boolean } | undefined;
  let stopped = false;

  const isUrgent = (entry: E) => entry.toast.priority === 'high' && !entry.displaced;
  const replacesCurrent = (entry: E) => entry.key === current?.entry.key;
  const rankOf = (entry: E) =>
    isUrgent(entry) ? 0 : replacesCurrent(entry) ? 1 : entry.toast.priority === 'high' ? 2 : 3;

  function pick(): E | undefined {
    const ranked = entries.toSorted((a, b) => rankOf(a) - rankOf(b));
    // A toast whose route is closed holds up only those that need the same route.
    return ranked.find(({ toast }) => screen()?.hasRoute(toast)) ?? ranked[0];
  }

  function end(entry: E, fate: Fate, error?: unknown): void {
    if (!entries.includes(entry)) return;
    entries = entries.filter((other) => other !== entry);
    onEnd(entry, fate, error);
  }

  function takeScreen(entry: E, ms: number): void {
    const before = current;
    current = { entry, until: clock.now() + ms };
    end(entry, 'shown');
    const isCutShort = before && before.entry.key !== entry.key && before.until - clock.now() > NEARLY_OVER;
    if (isCutShort && !entries.some(({ key }) => key === before.entry.key)) onDisplaced(before.entry, ms);
    if (sending?.isDismissed) hide();
  }

  /** False when it has to wait for Kodi. */
  async function tryToShow(job: NonNullable<typeof sending>): Promise<boolean> {
    const { entry } = job;
    const target = screen();
    try {
      if (!(await target?.ready(entry.toast)) || stopped) return false;
      // Kodi may have been frozen for a long time before it answered.
      if (clock.now() > entry.expiresAt + GRACE || pick() !== entry) return true;
      job.answered = target?.show(entry.toast).then(({ ms }) => takeScreen(entry, ms));
      await job.answered;
      return true;
    } catch (error) {
      if (error instanceof RpcError) end(entry, 'refused', error);
      return error instanceof RpcError;
    }
  }

  function waitFor(next: E): number {
    const interrupts = replacesCurrent(next) || (isUrgent(next) && clock.now() - next.arrivedAt < URGENT_FOR);
    return current && !interrupts ? current.until - clock.now() : (screen()?.freeIn() ?? 0);
  }

  function wake(): void {
    if (sending || stopped) return;
    if (current && clock.now() >= current.until) current = undefined;
    for (const entry of entries) if (!entry.loading && clock.now() > entry.expiresAt) end(entry, 'expired');
    const next = pick();
    // This also lets go of the picture of the last toast.
    const wait = next && !next.loading ? waitFor(next) : current && current.until - clock.now();
    alarm.cancel();
    if (wait) return alarm.set(wait, wake);
    if (!next || next.loading) return;
    sending = { entry: next };
    void tryToShow(sending).then((goesOn) => {
      sending = undefined;
      if (goesOn) wake();
      else if (!stopped) alarm.set(RETRY_EVERY, wake);
    });
  }

  function hide(): void {
    current = undefined;
    screen()?.hide();
  }

  return {
    get length() {
      return entries.length;
    },
    find: (key: Entry['key']) => entries.find((entry) => entry.key === key),
    /** It takes the place of the entry that it replaces. */
    add(entry: E): void {
      const old = entries.find(({ key }) => key === entry.key);
      entries.splice(old ? entries.indexOf(old) : entry.displaced ? 0 : entries.length, 0, entry);
      if (old) end(old, 'removed');
    },
    dismiss(key: Entry['key']): void {
      if (sending?.entry.key === key) sending.isDismissed = true;
      for (const entry of entries) if (entry.key === key) end(entry, 'removed');
      if (current?.entry.key === key) hide();
      wake();
    },
    /** Whether it would be sent at once. */
    isNext: (entry: E) => !sending && pick() === entry && waitFor(entry) <= 0,
    wake,
    /** Resolves when a toast that has gone out has its answer. */
    async stop(): Promise<void> {
      stopped = true;
      alarm.cancel();
      await sending?.answered?.catch(() => {});
    },
  };
}
