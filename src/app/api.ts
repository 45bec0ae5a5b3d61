import type { Api } from '../api/api.ts';
import { within } from '../base/clock.ts';
import { RequestError } from '../base/errors.ts';
import { packageVersion } from '../base/package-root.ts';
import type { Events } from '../events/events.ts';
import type { createSenders } from '../input/network-keys.ts';
import type { Media } from '../kodi/player/media.ts';
import { unknownName } from '../parsing/suggest.ts';
import type { Outputs } from '../steps/outputs.ts';
import { hostError } from '../toasts/pictures/load.ts';
import type { ToastPipeline } from '../toasts/pipeline.ts';
import type { Kodis } from './kodis.ts';
import type { Shared } from './parts.ts';

/** An event's caller waits this long for its steps, and for up to TOAST_WAIT for those that lead to a toast. */
const STEPS_WAIT = 500;
const TOAST_WAIT = 5000;

export interface ApiOptions {
  events: Events;
  kodis: Kodis;
  toasts: ToastPipeline;
  senders: ReturnType<typeof createSenders>;
  notify: Outputs['notify'];
  handedOver(): string[];
  dryRun: ((origin: string, steps: string) => void) | undefined;
}

/** Joins what callers may ask to the parts that do it. */
export function createApi({ clock, monitor, setup }: Shared, options: ApiOptions): Api {
  const { events, kodis, toasts, senders, notify, dryRun } = options;
  const startedAt = clock.now();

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

  return {
    kodis: () => setup.kodis.map(({ name }) => name),
    async event(typed, data, chain) {
      const name = events.find(typed);
      if (name === undefined)
        throw new RequestError(404, unknownName('event', typed.slice(0, 100), Object.keys(setup.events)));
      const { outcome, running } = events.call(name, data, chain);
      const stored = running?.toasts?.then(toasts.stored);
      await Promise.all([
        running?.all && within(clock, STEPS_WAIT, running.all, undefined),
        stored && within(clock, TOAST_WAIT, stored, undefined),
      ]);
      return outcome;
    },
    async notify({ toast, pictureError }) {
      const error = pictureError ?? hostError(toast?.picture, setup.pictures.hosts);
      if (!toast || (error && !toast.title && !toast.message)) throw error;
      await notify(error ? { ...toast, picture: undefined } : toast);
      return error && new RequestError(error.status, `${error.message}. The text shows without the picture`);
    },
    dismiss: toasts.dismiss,
    key: (transport, request) =>
      senders.senderFor(transport, request.kodi ?? setup.kodis[0].name, request.from).hear(request),
    media(name = setup.kodis[0].name) {
      const media = kodis.media(name);
      if (!media || !kodis.find(name)?.session) throw new RequestError(503, `Kodi "${name}" is not connected`);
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
      handed_over: options.handedOver(),
      state: Object.fromEntries(monitor.state),
      counts: { ...monitor.counts },
    }),
    listen: monitor.listen,
  };
}
