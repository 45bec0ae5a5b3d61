import { sleep, systemClock, within } from '../base/clock.ts';
import { cause } from '../base/errors.ts';
import { redact } from '../base/log.ts';
import { parsed, resolvePath } from '../base/schema.ts';
import type { Shelf } from '../base/shelf.ts';
import type { Setup } from '../bridge/setup.ts';
import { iconTurns } from '../kodi/icon-turns.ts';
import type { KodiSettings } from '../kodi/kodi.ts';
import { showToast, sweepTextures, type Toast } from '../kodi/toast.ts';
import { createPictureLoader } from '../pictures/load.ts';
import { createShelf } from '../pictures/shelf.ts';
import { reference } from '../steps/kind.ts';
import { toastDuration, toastRoute } from '../steps/kinds/notify.ts';
import { describePicture, type Picture, parsePicture } from '../steps/picture.ts';
import { flagValue } from './flag-value.ts';
import { readFlags } from './flags.ts';
import { loadOrReport } from './load.ts';
import { withKodi } from './one-kodi.ts';
import { complain } from './output.ts';

/** The picture is served by this process, so it stays until Kodi has fetched it. */
const FETCH_WAIT = 5000;
const SHOW_WAIT = 5000;

function notifyOne(settings: KodiSettings, toast: Toast, setup: Setup, shelf: Shelf): Promise<boolean> {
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
        { shelf, iconFormat: iconTurns(setup.state_dir, name), onNoPicture },
      );
      const shelved = await within(systemClock, SHOW_WAIT, showing, 'frozen' as const);
      if (shelved === 'frozen') throw new Error('Kodi does not answer.');
      if (!shelved) return true;
      if (await within(systemClock, FETCH_WAIT, shelved.read, true)) onNoPicture(new Error('Kodi did not fetch it'));
      await Promise.all([sweepTextures(kodi, () => [shelved.url]).catch(() => {}), sleep(systemClock, 500)]);
      shelved.remove();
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
  const { flags, words } = readFlags(
    args,
    { image: text, via: text, duration: text, kodi: { ...text, multiple: true } },
    1,
    2,
  );
  const setup = loadOrReport(flags.config);
  if (!setup) return 2;
  const known = reference(
    'Kodi',
    setup.kodis.map(({ name }) => name),
  );
  const names = flags.kodi?.map((name) => flagValue('kodi', known, name));
  const picture = flagValue(
    'image',
    parsed('a picture', (typed) => parsePicture(typed, (path) => resolvePath('.', path))),
    flags.image,
  );
  const toast: Toast = {
    title: words[0] ?? '',
    message: words[1] ?? '',
    via: flagValue('via', toastRoute, flags.via),
    duration: flagValue('duration', toastDuration, flags.duration),
    image: picture && (await imageOf(picture)),
  };
  // A running bridge may have the configured port.
  const [usual, anyPort] = [createShelf(() => setup.pictures), createShelf(() => ({ port: 0 }))];
  const shelf: Shelf = (bytes, facing) => usual(bytes, facing).catch(() => anyPort(bytes, facing));
  const targets = setup.kodis.filter(({ name }) => names?.includes(name) ?? true);
  const shown = await Promise.all(targets.map((settings) => notifyOne(settings, toast, setup, shelf)));
  return shown.every(Boolean) ? 0 : 1;
}
