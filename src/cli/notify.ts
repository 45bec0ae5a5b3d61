import { sleep, systemClock, within } from '../base/clock.ts';
import { cause } from '../base/errors.ts';
import { redact } from '../base/log.ts';
import { mapValues } from '../base/values.ts';
import type { Setup } from '../config/load.ts';
import type { KodiSettings } from '../kodi/kodi.ts';
import { parsed, reference, resolvePath } from '../parsing/schema.ts';
import { parsePicture } from '../steps/picture-template.ts';
import { loadImages } from '../toasts/pictures/feed.ts';
import { alternateIconFormat } from '../toasts/pictures/icon-format.ts';
import { createPictureLoader } from '../toasts/pictures/load.ts';
import { createResizer } from '../toasts/pictures/resizer.ts';
import { createPictureServer, type ServePicture } from '../toasts/pictures/server.ts';
import { describePicture, type Picture } from '../toasts/pictures/source.ts';
import { sweepTextures } from '../toasts/pictures/texture-cache.ts';
import type { DisplayOptions } from '../toasts/screen/display.ts';
import { createScreen } from '../toasts/screen/screen.ts';
import { type Images, requestFields, TOAST_FIELDS, type Toast } from '../toasts/toast.ts';
import { flagValue, loadOrReport } from './shared/config.ts';
import { readFlags } from './shared/flags.ts';
import { withKodi } from './shared/one-shot.ts';
import { complain } from './shared/terminal.ts';

/** The picture is served by this process, so it stays until Kodi has fetched it. */
const FETCH_WAIT = 5000;
const SHOW_WAIT = 7000;

function notifyOne(
  settings: KodiSettings,
  toast: Toast,
  setup: Setup,
  shared: Pick<DisplayOptions, 'serve' | 'resizer'>,
) {
  const { name } = settings;
  return withKodi(toast.via === 'eventserver' ? { ...settings, rpc_port: false } : settings, async (kodi, link) => {
    const onNoPicture = (error: unknown) => complain(`${name}: no picture: ${cause(error)}.`);
    const iconFormat = alternateIconFormat(setup.state_dir, name);
    const unknown = { isBehindNat: () => false, isTvOff: () => false, expectsUrgent: () => setup.hasUrgentToasts };
    const screen = createScreen(kodi, systemClock, { ...shared, ...unknown, iconFormat, onNoPicture });
    try {
      // With no route asked for, the EventServer will do when only it can be reached.
      // Behind NAT, the one port that Kodi can reach is the running bridge's.
      const needsPort = Buffer.isBuffer(toast.image) && setup.pictures.nat;
      const via = toast.via ?? (needsPort || (!kodi.session && (await kodi.probe())) ? 'eventserver' : undefined);
      if (toast.via === 'eventserver' && !(await kodi.probe()))
        throw new Error(`nothing listens on port ${settings.event_port}. Is Kodi running?`);
      const shown = await within(systemClock, SHOW_WAIT, screen.show({ ...toast, via }), undefined);
      if (!shown) throw new Error('Kodi does not answer.');
      const { picture, sent } = shown;
      if (picture && (await within(systemClock, FETCH_WAIT, picture.read, true)) === true)
        onNoPicture(new Error('Kodi did not fetch it'));
      await sent;
      if (picture)
        await Promise.all([sweepTextures(kodi, () => [picture.url]).catch(() => {}), sleep(systemClock, 500)]);
      return true;
    } catch (error) {
      complain(`${name}: ${link.state === 'down' ? link.detail : cause(error)}`);
      return false;
    } finally {
      screen.stop();
    }
  });
}

async function imagesOf(picture: Picture, refresh: number | undefined, { pictures }: Setup): Promise<Images> {
  try {
    return await loadImages(
      systemClock,
      createPictureLoader(systemClock, () => pictures, undefined),
      picture,
      { refresh, timeout: pictures.timeout },
    );
  } catch (error) {
    complain(redact(`no picture from ${describePicture(picture)}, so the text shows alone: ${cause(error)}.`));
    return {};
  }
}

export async function notify(args: string[]): Promise<number> {
  const text = { type: 'string' } as const;
  // The other fields need the queue of a running bridge.
  const { title: _title, message: _message, id: _id, priority: _priority, ...options } = TOAST_FIELDS;
  const own = {
    ...mapValues(options, () => text),
    image: text,
    refresh: text,
    kodi: { ...text, multiple: true },
  } as const;
  const { flags, words } = readFlags(args, own, 1, 2);
  const setup = loadOrReport(flags.config);
  if (!setup) return 2;
  const known = setup.kodis.map(({ name }) => name);
  const names = flags.kodi?.map((name) => flagValue('kodi', reference('Kodi', known), name));
  const source = parsed('a picture', (typed) => parsePicture(typed, (path) => resolvePath('.', path)));
  const picture = flagValue('image', source, flags.image);
  const refresh = flagValue('refresh', requestFields([]).refresh.typed, flags.refresh);
  const toast: Toast = {
    title: words[0] ?? '',
    message: words[1] ?? '',
    ...mapValues(options, ({ typed }, name) => flagValue<unknown>(name, typed, Reflect.get(flags, name))),
    ...(picture && (await imagesOf(picture, refresh, setup))),
  };
  // A running bridge may have the configured port.
  const [usual, anyPort] = [
    createPictureServer(systemClock, () => setup.pictures),
    createPictureServer(systemClock, () => ({ port: 0 })),
  ];
  const serve: ServePicture = (bytes, facing) => usual(bytes, facing).catch(() => anyPort(bytes, facing));
  const resizer = createResizer(systemClock, (why) => complain(`the picture shows as it came: ${why}.`));
  const targets = setup.kodis.filter(({ name }) => names?.includes(name) ?? true);
  const shown = await Promise.all(targets.map((settings) => notifyOne(settings, toast, setup, { serve, resizer })));
  resizer.stop();
  return shown.every(Boolean) ? 0 : 1;
}
