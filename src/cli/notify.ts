import { systemClock, within } from '../base/clock.ts';
import { cause } from '../base/errors.ts';
import { createLink } from '../base/link.ts';
import { silentLog } from '../base/log.ts';
import { duration, oneOf } from '../base/schema.ts';
import { connectKodi, type KodiSettings } from '../kodi/kodi.ts';
import { showToast, type Toast } from '../kodi/toast.ts';
import { reference } from '../steps/kind.ts';
import { flagValue } from './flag-value.ts';
import { readFlags } from './flags.ts';
import { loadOrReport } from './load.ts';
import { complain } from './output.ts';

const CONNECT_WAIT = 4000;

async function notifyOne(settings: KodiSettings, toast: Toast): Promise<boolean> {
  let settle = () => {};
  const tried = new Promise<void>((resolve) => {
    settle = resolve;
  });
  const link = createLink(settings.name, silentLog, () => settle());
  const route = toast.via === 'eventserver' ? { ...settings, rpc_port: false as const } : settings;
  const kodi = connectKodi(route, { clock: systemClock, log: silentLog, link, onDropped: () => {} });
  try {
    await within(systemClock, CONNECT_WAIT, tried, undefined);
    await showToast(kodi, toast);
    return true;
  } catch (error) {
    complain(`${settings.name}: ${link.status.state === 'down' ? link.status.detail : cause(error)}`);
    return false;
  } finally {
    await kodi.stop();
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
  const toast: Toast = {
    title: words[0] ?? '',
    message: words[1] ?? '',
    image: flags.image,
    via: flagValue('via', oneOf('route', ['rpc', 'eventserver']), flags.via),
    duration: flagValue('duration', duration(0, 600_000), flags.duration),
  };
  const targets = setup.kodis.filter(({ name }) => names?.includes(name) ?? true);
  const shown = await Promise.all(targets.map((settings) => notifyOne(settings, toast)));
  return shown.every(Boolean) ? 0 : 1;
}
