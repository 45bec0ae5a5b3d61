import { sleep, systemClock, within } from '../base/clock.ts';
import { cause } from '../base/errors.ts';
import { redact } from '../base/log.ts';
import { mapValues } from '../base/values.ts';
import type { Setup } from '../config/load.ts';
import type { KodiSettings } from '../kodi/kodi.ts';
import { parsed, reference, resolvePath } from '../parsing/schema.ts';
import { parsePicture } from '../steps/picture-template.ts';
import { alternateIconFormat } from '../toasts/pictures/icon-format.ts';
import { createPictureLoader } from '../toasts/pictures/load.ts';
import { createPictureServer, type ServePicture } from '../toasts/pictures/server.ts';
import { describePicture, type Picture } from '../toasts/pictures/source.ts';
import { showToast, sweepTextures } from '../toasts/show.ts';
import { TOAST_FIELDS, type Toast } from '../toasts/toast.ts';
import { flagValue, loadOrReport } from './shared/config.ts';
import { readFlags } from './shared/flags.ts';
import { withKodi } from './shared/one-shot.ts';
import { complain } from './shared/terminal.ts';

/** The picture is served by this process, so it stays until Kodi has fetched it. */
const FETCH_WAIT = 5000;
const SHOW_WAIT = 5000;

function notifyOne(settings: KodiSettings, toast: Toast, setup: Setup, serve: ServePicture): Promise<boolean> {
  const { name } = settings;
  return withKodi(toast.via === 'eventserver' ? { ...settings, rpc_port: false } : settings, async (kodi, link) => {
    try {
      // With no route asked for, the EventServer will do when only it can be reached.
      const via = toast.via ?? (!kodi.session && (await kodi.probe()) ? 'eventserver' : undefined);
      if (toast.via === 'eventserver' && !(await kodi.probe()))
        throw new Error(`nothing listens on port ${settings.event_port}. Is Kodi running?`);
      const onNoPicture = (error: unknown) => complain(`${name}: no picture: ${cause(error)}.`);
      const showing = showToast(
        kodi,
        { ...toast, via },
        { serve, iconFormat: alternateIconFormat(setup.state_dir, name), onNoPicture },
      );
      const served = await within(systemClock, SHOW_WAIT, showing, 'frozen' as const);
      if (served === 'frozen') throw new Error('Kodi does not answer.');
      if (!served) return true;
      if (await within(systemClock, FETCH_WAIT, served.read, true)) onNoPicture(new Error('Kodi did not fetch it'));
      await Promise.all([sweepTextures(kodi, () => [served.url]).catch(() => {}), sleep(systemClock, 500)]);
      served.remove();
      return true;
    } catch (error) {
      complain(`${name}: ${link.state === 'down' ? link.detail : cause(error)}`);
      return false;
    }
  });
}

async function imageOf(picture: Picture): Promise<Toast['image']> {
  try {
    return await createPictureLoader(systemClock, () => [], undefined)(picture);
  } catch (error) {
    complain(redact(`no picture from ${describePicture(picture)}, so the text shows alone: ${cause(error)}.`));
    return undefined;
  }
}

export async function notify(args: string[]): Promise<number> {
  const text = { type: 'string' } as const;
  const { title: _title, message: _message, ...options } = TOAST_FIELDS;
  const own = { ...mapValues(options, () => text), image: text, kodi: { ...text, multiple: true } } as const;
  const { flags, words } = readFlags(args, own, 1, 2);
  const setup = loadOrReport(flags.config);
  if (!setup) return 2;
  const known = setup.kodis.map(({ name }) => name);
  const names = flags.kodi?.map((name) => flagValue('kodi', reference('Kodi', known), name));
  const source = parsed('a picture', (typed) => parsePicture(typed, (path) => resolvePath('.', path)));
  const picture = flagValue('image', source, flags.image);
  const toast: Toast = {
    title: words[0] ?? '',
    message: words[1] ?? '',
    ...mapValues(options, ({ typed }, name) => flagValue<unknown>(name, typed, Reflect.get(flags, name))),
    image: picture && (await imageOf(picture)),
  };
  // A running bridge may have the configured port.
  const [usual, anyPort] = [createPictureServer(() => setup.pictures), createPictureServer(() => ({ port: 0 }))];
  const serve: ServePicture = (bytes, facing) => usual(bytes, facing).catch(() => anyPort(bytes, facing));
  const targets = setup.kodis.filter(({ name }) => names?.includes(name) ?? true);
  const shown = await Promise.all(targets.map((settings) => notifyOne(settings, toast, setup, serve)));
  return shown.every(Boolean) ? 0 : 1;
}
