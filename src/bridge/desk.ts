import { within } from '../base/clock.ts';
import { packageVersion } from '../base/package-root.ts';
import { Refusal } from '../base/refusal.ts';
import { unknownName } from '../base/suggest.ts';
import type { Events } from '../events/events.ts';
import type { Desk } from '../events/requests.ts';
import { mediaOf } from '../kodi/media.ts';
import { checkAllowed } from '../pictures/load.ts';
import type { Outputs } from '../steps/outputs.ts';
import type { Shared } from './context.ts';
import { receiveKeys } from './far-keys.ts';
import type { KeyInput } from './keys.ts';
import type { Kodis } from './kodis.ts';
import type { Toasts } from './toasts.ts';

/** An event's caller waits this long for its steps, which is time enough to put a toast on disk. */
const STEPS_WAIT = 500;

export interface DeskOptions {
  events: Events;
  kodis: Kodis;
  toasts: Toasts;
  notify: Outputs['notify'];
  input(device: string, kodi: string | undefined): KeyInput;
}

/** What the doors may ask of the bridge. */
export function createDesk({ clock, monitor, setup }: Shared, { events, kodis, toasts, notify, input }: DeskOptions) {
  const startedAt = clock.now();
  const senders = new Map<string, { keys: ReturnType<typeof receiveKeys>; input: KeyInput }>();

  const desk: Desk = {
    kodis: () => setup.kodis.map(({ name }) => name),
    async event(typed, data, chain) {
      const name = events.find(typed);
      if (name === undefined)
        throw new Refusal(404, unknownName('event', typed.slice(0, 100), Object.keys(setup.events)));
      const { outcome, running } = events.call(name, data, chain);
      if (running) await within(clock, STEPS_WAIT, running, undefined);
      return outcome;
    },
    async notify(toast) {
      checkAllowed(toast.picture, setup.pictures.hosts);
      await notify(toast);
    },
    key(door, request) {
      const id = `${door}\n${request.kodi ?? ''}`;
      let sender = senders.get(id);
      if (!sender) {
        const opened = input(door, request.kodi);
        sender = { input: opened, keys: receiveKeys(clock, door, opened.emit) };
        senders.set(id, sender);
      }
      sender.keys.hear(request);
    },
    media(name = setup.kodis[0].name) {
      const kodi = kodis.find(name);
      if (!kodi?.session) throw new Refusal(503, `Kodi "${name}" is not connected`);
      return mediaOf(kodi);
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
    stop(): void {
      for (const { keys, input } of senders.values()) {
        keys.stop();
        input.stop();
      }
    },
  };
}
