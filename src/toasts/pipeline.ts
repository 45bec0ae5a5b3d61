import { join } from 'node:path';
import { type Clock, createAlarm } from '../base/clock.ts';
import { cause } from '../base/errors.ts';
import { createOnce, type Log, redact } from '../base/log.ts';
import type { Kodi } from '../kodi/kodi.ts';
import { createOutbox, type Outbox, USUAL_EXPIRY } from './outbox.ts';
import { createStore } from './outbox-store.ts';
import { loadImages } from './pictures/feed.ts';
import { alternateIconFormat } from './pictures/icon-format.ts';
import { createPictureLoader, type PictureSettings } from './pictures/load.ts';
import { createResizer } from './pictures/resizer.ts';
import { createPictureServer, type PictureServerSettings } from './pictures/server.ts';
import { createSnapshots } from './pictures/snapshots.ts';
import { describePicture, type Picture } from './pictures/source.ts';
import { createScreen, type Screen } from './screen/screen.ts';
import { clipped, type Images, type ToastRequest } from './toast.ts';

const SMALL_PICTURE = 200 * 1024;
const COPY_AFTER = 1000;

type Keep = (picture: Buffer | string) => void;

export interface ToastPipelineOptions {
  clock: Clock;
  log: Log;
  monitor: {
    readonly counts: Record<`toasts_${'shown' | 'expired' | 'refused'}`, number>;
  };
  /** Read afresh each time, as a reload changes it in place. */
  setup: {
    state_dir: string;
    kodis: readonly { name: string }[];
    pictures: PictureServerSettings & PictureSettings;
    hasUrgentToasts: boolean;
  };
  findKodi(name: string): Kodi | undefined;
  isTvOff(kodi: string): boolean;
  /** Hears of each toast, and gives what takes its picture, or the reason why there is none. */
  onToast(title: string, message: string): Keep;
}

/** The path of a toast: its picture, the outbox, and the screen of each Kodi. */
export function createToastPipeline(options: ToastPipelineOptions) {
  const { clock, log, monitor, setup, findKodi, isTvOff, onToast } = options;
  const snapshots = createSnapshots(clock);
  const loadPicture = createPictureLoader(clock, () => setup.pictures, snapshots);
  const screens = new Map<string, { kodi: Kodi; screen: Screen }>();
  const told = createOnce(clock);
  const resizer = createResizer(
    clock,
    (why) => told.first(why) && log.warn(`a picture shows as it came, perhaps stretched: ${why}.`),
  );
  let hasSeenUrgent = false;
  const shared = {
    serve: createPictureServer(clock, () => setup.pictures),
    resizer,
    isBehindNat: () => !!setup.pictures.nat && setup.pictures.url === undefined,
    expectsUrgent: () => hasSeenUrgent || setup.hasUrgentToasts,
  };
  const targetsOf = (kodi: string[] | undefined) =>
    kodi?.length ? [...new Set(kodi)] : setup.kodis.map(({ name }) => name);
  const copying = createAlarm(clock);
  let outbox: Outbox | undefined;

  function screen(name: string): Screen | undefined {
    const kodi = findKodi(name);
    if (kodi && screens.get(name)?.kodi !== kodi) {
      const onNoPicture = (error: unknown) =>
        told.first(`kodi ${name}`) && log.warn(`${name}: a toast had no picture: ${cause(error)}.`);
      const onPicture = () => told.forget(`kodi ${name}`);
      screens.get(name)?.screen.stop();
      const iconFormat = alternateIconFormat(setup.state_dir, name);
      screens.set(name, {
        kodi,
        screen: createScreen(kodi, clock, {
          ...shared,
          isTvOff: () => isTvOff(name),
          iconFormat,
          onNoPicture,
          onPicture,
        }),
      });
    }
    return kodi && screens.get(name)?.screen;
  }

  async function imagesOf(picture: Picture, refresh: number | undefined, keep: Keep): Promise<Images> {
    const source = describePicture(picture);
    try {
      const loading = loadImages(clock, loadPicture, picture, { refresh, timeout: setup.pictures.timeout });
      if (picture.from === 'url' || picture.from === 'mqtt') resizer.prepare();
      const images = await loading;
      told.forget(source);
      keepCopy(images, keep);
      return images;
    } catch (error) {
      if (told.first(source)) log.warn(`no picture from ${source}, so the text shows alone: ${cause(error)}.`);
      keep(redact(`No picture from ${source}: ${cause(error)}.`));
      return {};
    }
  }

  /** A large picture is made smaller first, and that waits until the screens have had their turn at the resizer. */
  function keepCopy({ image }: Images, keep: Keep): void {
    if (!Buffer.isBuffer(image)) return;
    if (image.length <= SMALL_PICTURE) keep(image);
    else copying.set(COPY_AFTER, () => void resizer.fit(image, 'card').then(keep));
  }

  return {
    snapshots,
    loadPicture,
    /** Takes up the toasts that an earlier run left. The state folder is the one at this moment. */
    open(): void {
      const store = createStore(join(setup.state_dir, 'outbox'), clock, log);
      outbox ??= createOutbox({ clock, log, store, screen, onEnd: (fate) => monitor.counts[`toasts_${fate}`]++ });
    },
    async notify({ picture, kodi, refresh, expires = USUAL_EXPIRY, ...toast }: ToastRequest): Promise<void> {
      hasSeenUrgent ||= toast.priority === 'high';
      const { title, message } = clipped(toast);
      const keep = onToast(title, message);
      await outbox?.accept(toast, targetsOf(kodi), expires, picture && (() => imagesOf(picture, refresh, keep)));
    },
    dismiss(id: string, kodi: string[] | undefined): void {
      outbox?.dismiss(id, targetsOf(kodi));
      if (outbox) for (const name of targetsOf(kodi)) screen(name)?.hideLeftOver(id);
    },
    wake(kodi: string): void {
      // Behind NAT, a screen has something to find out before its first toast.
      if (outbox && shared.isBehindNat()) screen(kodi);
      outbox?.wake(kodi);
    },
    stored: async () => void (await outbox?.stored()),
    waiting: (kodi: string) => outbox?.waiting(kodi) ?? 0,
    async stop(): Promise<void> {
      await outbox?.stop();
      for (const { screen } of screens.values()) screen.stop();
      copying.cancel();
      resizer.stop();
    },
  };
}

export type ToastPipeline = ReturnType<typeof createToastPipeline>;
