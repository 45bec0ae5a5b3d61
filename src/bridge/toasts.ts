import { join } from 'node:path';
import { cause } from '../base/errors.ts';
import { createOnce } from '../base/log.ts';
import type { Shelf } from '../base/shelf.ts';
import { iconTurns } from '../kodi/icon-turns.ts';
import type { Kodi } from '../kodi/kodi.ts';
import { createOutbox, type Outbox, USUAL_EXPIRY } from '../kodi/outbox.ts';
import { createStore } from '../kodi/outbox-store.ts';
import { createScreen, type Screen } from '../kodi/screen.ts';
import { createPictureLoader } from '../pictures/load.ts';
import { createSnapshots } from '../pictures/snapshots.ts';
import type { ToastRequest } from '../steps/outputs.ts';
import { describePicture } from '../steps/picture.ts';
import type { Shared } from './context.ts';

/** The path of a toast: its picture, the outbox, and the screen of each Kodi. */
export function createToasts({ clock, log, monitor, setup }: Shared, findKodi: (name: string) => Kodi | undefined) {
  const snapshots = createSnapshots(clock);
  const loadPicture = createPictureLoader(clock, () => setup.pictures.hosts, snapshots);
  const screens = new Map<string, { kodi: Kodi; screen: Screen }>();
  const told = createOnce(clock);
  let shelving: Promise<Shelf> | undefined;
  let outbox: Outbox | undefined;

  const shelf: Shelf = async (bytes, facing) => {
    shelving ??= import('../pictures/shelf.ts').then(({ createShelf }) => createShelf(() => setup.pictures));
    return (await shelving)(bytes, facing);
  };

  function screen(name: string): Screen | undefined {
    const kodi = findKodi(name);
    if (kodi && screens.get(name)?.kodi !== kodi) {
      const onNoPicture = (error: unknown) =>
        told.first(`kodi ${name}`) && log.warn(`${name}: a toast had no picture: ${cause(error)}.`);
      const onPicture = () => told.forget(`kodi ${name}`);
      screens.get(name)?.screen.stop();
      screens.set(name, {
        kodi,
        screen: createScreen(kodi, clock, {
          shelf,
          iconFormat: iconTurns(setup.state_dir, name),
          onNoPicture,
          onPicture,
        }),
      });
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

export type Toasts = ReturnType<typeof createToasts>;
