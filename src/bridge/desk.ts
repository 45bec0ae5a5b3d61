import { within } from '../base/clock.ts';
import type { Media } from '../base/media.ts';
import { packageVersion } from '../base/package-root.ts';
import { Refusal } from '../base/refusal.ts';
import { unknownName } from '../base/suggest.ts';
import type { Events } from '../events/events.ts';
import type { Desk } from '../events/requests.ts';
import { checkAllowed } from '../pictures/load.ts';
import type { Outputs } from '../steps/outputs.ts';
import type { Shared } from './context.ts';
import { receiveKeys } from './far-keys.ts';
import type { KeyInput } from './keys.ts';
import type { Kodis } from './kodis.ts';
import type { Toasts } from './toasts.ts';

/** An event's caller waits this long for its steps, and for up to TOAST_WAIT for those that lead to a toast. */
const STEPS_WAIT = 500;
const TOAST_WAIT = 5000;
/** Senders with gestures of their own. Any more share those of their door. */
const MAX_SENDERS = 64;

export interface DeskOptions {
  events: Events;
  kodis: Kodis;
  toasts: Toasts;
  notify: Outputs['notify'];
  input(device: string, kodi: () => string | undefined): KeyInput;
  dryRun: ((origin: string, steps: string) => void) | undefined;
}

/** What the doors may ask of the bridge. */
export function createDesk(
  { clock, monitor, setup }: Shared,
  { events, kodis, toasts, notify, input, dryRun }: DeskOptions,
) {
  const startedAt = clock.now();
  const senders = new Map<string, { kodi: string; stop(): void } & ReturnType<typeof receiveKeys>>();

  function senderFor(door: string, kodi: string, from: string | undefined): ReturnType<typeof receiveKeys> {
    const id = `${door}\n${kodi}\n${from ?? ''}`;
    const known = senders.get(id);
    if (known) return known;
    if (from !== undefined && senders.size >= MAX_SENDERS) return senderFor(door, kodi, undefined);
    const opened = input(door, () => kodi);
    const { hear, stop } = receiveKeys(clock, door, opened.emit);
    const sender = {
      kodi,
      hear,
      stop() {
        stop();
        opened.stop();
        senders.delete(id);
      },
    };
    senders.set(id, sender);
    return sender;
  }

  function onlyLooking(media: Media, tell: NonNullable<typeof dryRun>): Media {
    const skip = (what: string) => async () => tell('a caller', what);
    return {
      ...media,
      add: skip('add a song'),
      skipTo: skip('skip'),
      remove: skip('remove a song'),
      type: skip('type'),
    };
  }

  const desk: Desk = {
    kodis: () => setup.kodis.map(({ name }) => name),
    async event(typed, data, chain) {
      const name = events.find(typed);
      if (name === undefined)
        throw new Refusal(404, unknownName('event', typed.slice(0, 100), Object.keys(setup.events)));
      const { outcome, running } = events.call(name, data, chain);
      const stored = running?.toasts?.then(toasts.stored);
      await Promise.all([
        running?.all && within(clock, STEPS_WAIT, running.all, undefined),
        stored && within(clock, TOAST_WAIT, stored, undefined),
      ]);
      return outcome;
    },
    async notify(toast) {
      checkAllowed(toast.picture, setup.pictures.hosts);
      await notify(toast);
    },
    key: (door, request) => senderFor(door, request.kodi ?? setup.kodis[0].name, request.from).hear(request),
    media(name = setup.kodis[0].name) {
      const media = kodis.media(name);
      if (!media || !kodis.find(name)?.session) throw new Refusal(503, `Kodi "${name}" is not connected`);
      return dryRun ? onlyLooking(media, dryRun) : media;
    },
    status: () => ({
      version: packageVersion(),
      uptime_seconds: Math.round((clock.now() - startedAt) / 1000),
      links: monitor.links(),
      kodis: setup.kodis.map(({ name, rpc_port }) => ({
        name,
        rpc: rpc_port !== false,
        online: rpc_port === false ? null : kodis.find(name)?.session !== undefined,
        toasts_waiting: toasts.waiting(name),
      })),
      events: Object.entries(setup.events).map(([name, { show }]) => ({
        name,
        label: show === true ? name : show || null,
      })),
      state: Object.fromEntries(monitor.state),
      counts: { ...monitor.counts },
    }),
    listen: monitor.listen,
  };

  return {
    desk,
    reloaded(): void {
      for (const { kodi, stop } of senders.values()) if (!kodis.find(kodi)) stop();
    },
    stop(): void {
      for (const { stop } of senders.values()) stop();
    },
  };
}
