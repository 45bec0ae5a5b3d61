import { join } from 'node:path';
import type { Clock } from '../base/clock.ts';
import { cause } from '../base/errors.ts';
import { createOnce, type Log } from '../base/log.ts';
import type { Kodi } from '../kodi/kodi.ts';
import { createOutbox, type Outbox, USUAL_EXPIRY } from './outbox.ts';
import { createStore } from './outbox-store.ts';
import { alternateIconFormat } from './pictures/icon-format.ts';
import { createPictureLoader } from './pictures/load.ts';
import { createPictureServer, type PictureServerSettings } from './pictures/server.ts';
import { createSnapshots } from './pictures/snapshots.ts';
import { describePicture } from './pictures/source.ts';
import { createScreen, type Screen } from './screen.ts';
import type { ToastRequest } from './toast.ts';

export interface ToastPipelineOptions {
  clock: Clock;
  log: Log;
  monitor: { readonly counts: Record<`toasts_${'shown' | 'expired' | 'refused'}`, number> };
  /** Read afresh each time, as a reload changes it in place. */
  setup: {
    state_dir: string;
    kodis: readonly { name: string }[];
    pictures: PictureServerSettings & { hosts: string[] };
  };
  findKodi(name: string): Kodi | undefined;
}

/** The path of a toast: its picture, the outbox, and the screen of each Kodi. */
export function createToastPipeline({ clock, log, monitor, setup, findKodi }: ToastPipelineOptions) {
  const snapshots = createSnapshots(clock);
  const loadPicture = createPictureLoader(clock, () => setup.pictures.hosts, snapshots);
  const screens = new Map<string, { kodi: Kodi; screen: Screen }>();
  const told = createOnce(clock);
  const serve = createPictureServer(() => setup.pictures);
  let outbox: Outbox | undefined;

  function screen(name: string): Screen | undefined {
    const kodi = findKodi(name);
    if (kodi && screens.get(name)?.kodi !== kodi) {
      const onNoPicture = (error: unknown) =>
        told.first(`kodi ${name}`) && log.warn(`${name}: a toast had no picture: ${cause(error)}.`);
      const onPicture = () => told.forget(`kodi ${name}`);
      screens.get(name)?.screen.stop();
      const iconFormat = alternateIconFormat(setup.state_dir, name);
      screens.set(name, { kodi, screen: createScreen(kodi, clock, { serve, iconFormat, onNoPicture, onPicture }) });
    }
    return kodi && screens.get(name)?.screen;
  }

  async function imageOf(picture: NonNullable<ToastRequest['picture']>) {
    const source = describePicture(picture);
    try {
      const image = await loadPicture(picture);
      told.forget(source);
      return image;
    } catch (error) {
      if (told.first(source)) log.warn(`no picture from ${source}, so the text shows alone: ${cause(error)}.`);
      return undefined;
    }
  }

  return {
    snapshots,
    /** Takes up the toasts that an earlier run left. The state folder is the one at this moment. */
    open(): void {
      const store = createStore(join(setup.state_dir, 'outbox'), clock, log);
      outbox ??= createOutbox({ clock, log, store, screen, onEnd: (fate) => monitor.counts[`toasts_${fate}`]++ });
    },
    async notify({ picture, kodi, expires = USUAL_EXPIRY, ...toast }: ToastRequest): Promise<void> {
      const kodis = kodi?.length ? [...new Set(kodi)] : setup.kodis.map(({ name }) => name);
      await outbox?.accept(toast, kodis, expires, picture && (() => imageOf(picture)));
    },
    wake: (kodi: string) => outbox?.wake(kodi),
    stored: async () => void (await outbox?.stored()),
    waiting: (kodi: string) => outbox?.waiting(kodi) ?? 0,
    async stop(): Promise<void> {
      await outbox?.stop();
      for (const { screen } of screens.values()) screen.stop();
    },
  };
}

export type ToastPipeline = ReturnType<typeof createToastPipeline>;
