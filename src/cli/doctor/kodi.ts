import { systemClock, within } from '../../base/clock.ts';
import { cause } from '../../base/errors.ts';
import type { LinkStatus } from '../../base/link.ts';
import { isLoopback, valueAt } from '../../base/values.ts';
import type { Setup } from '../../config/load.ts';
import type { Kodi, KodiSettings } from '../../kodi/kodi.ts';
import { localKodiPorts } from '../../kodi/local-process.ts';
import { IS_WEB_PORT, WEB_PORTS } from '../../kodi/rpc/connection.ts';
import { createPictureServer, ONE_PIXEL } from '../../toasts/pictures/server.ts';
import { sweepTextures } from '../../toasts/pictures/texture-cache.ts';
import { hasAddon } from '../../toasts/screen/card.ts';
import { createNotifications } from '../../toasts/screen/notification.ts';
import { withKodi } from '../shared/one-shot.ts';
import { broken, type Finding, ok, warning } from './finding.ts';

const ALLOW_CONTROL = 'In Kodi, turn on Settings > Services > Control > Allow remote control from applications on';
/** Kodi's other UDP services: UPnP, WS-Discovery and mDNS. */
const OTHER_UDP_PORTS = [1900, 3702, 5353];
const FETCH_WAIT = 4000;

/** Why nothing answers on a port, as far as can be told. */
function whyClosed(host: string, key: 'event_port' | 'rpc_port', port: number, otherPortWorks: boolean): string {
  const local = localKodiPorts(key === 'rpc_port' ? 'tcp' : 'udp').filter(
    (found) => !OTHER_UDP_PORTS.includes(found.port),
  );
  const ports = [...new Set(local.map((found) => found.port))];
  if (key === 'rpc_port' && WEB_PORTS.includes(port)) return IS_WEB_PORT;
  if (ports.includes(port) && local.every(({ loopbackOnly }) => loopbackOnly))
    return `The Kodi on this machine is closed to other machines. Use host 127.0.0.1, or open it: ${ALLOW_CONTROL} other systems.`;
  if (ports.length > 0 && isLoopback(host))
    return `The Kodi on this machine listens on ${ports.join(' and ')}: set ${key} to that.`;
  if (otherPortWorks)
    return `Kodi is there, so a firewall is in the way, or it uses another port (${key} in the config). Look for it on the page, under Set-up, or with \`doctor --discover\`.`;
  if (isLoopback(host)) return `Is Kodi running? ${ALLOW_CONTROL} this system.`;
  return `Kodi is off, closed to other machines, or on another port. ${ALLOW_CONTROL} other systems.`;
}

/** The only way to have Kodi fetch a URL is to show it, so this puts a short toast on the screen. */
async function checkPictures(kodi: Kodi, pictures: Setup['pictures']): Promise<Finding> {
  const { name } = kodi.settings;
  const cure = 'Set pictures.port and let it through the firewall; behind NAT or in a container, set pictures.nat too.';
  let failure: unknown;
  const onNoPicture = (error: unknown) => {
    failure = error;
  };
  const toast = { title: 'kodi-bridge', message: 'Testing pictures', image: ONE_PIXEL, duration: 1500 };
  const { picture: served } = await createNotifications(kodi, systemClock, {
    serve: createPictureServer(systemClock, () => pictures),
    resizer: { fit: async (bytes) => bytes },
    iconFormat: () => 'png',
    expectsUrgent: () => false,
    onNoPicture,
  }).show(toast, false);
  if (!served)
    return broken(
      name,
      `pictures cannot be served on port ${pictures.port}: ${cause(failure)}. Choose another pictures.port.`,
    );
  const fetched = await within(
    systemClock,
    FETCH_WAIT,
    served.read.then(() => true),
    false,
  );
  await sweepTextures(kodi, () => [served.url]).catch(() => {});
  served.remove();
  const { origin } = new URL(served.url);
  return fetched
    ? ok(name, `fetches pictures from ${origin}`)
    : broken(name, `cannot reach the picture address ${origin}. ${cure}`);
}

function noAddonAdvice(host: string): string {
  const cure =
    "To install it, add this source in Kodi's file manager: the address of the bridge's page, with /addon/ at the end. Then choose Add-ons > Install from zip file.";
  return `has no add-on, so pictures show small. ${cure}${isLoopback(host) ? ' The command `kodi-bridge doctor --fix` installs it too.' : ''}`;
}

async function findingsOf(kodi: Kodi, link: LinkStatus, pictures: Setup['pictures'] | undefined): Promise<Finding[]> {
  const { name, host, event_port, rpc_port } = kodi.settings;
  if (!kodi.address) return [broken(name, link.detail || `cannot look up ${host}: no answer.`)];
  const listening = await kodi.probe();
  const closed = (ports: string, why: string) => broken(name, `nothing answers at ${host} on ${ports}. ${why}`);
  const whyNoKeys = listening ? undefined : whyClosed(host, 'event_port', event_port, !!kodi.session);
  const keys = whyNoKeys
    ? closed(`port ${event_port}`, whyNoKeys)
    : ok(name, `Kodi seems to be listening for keys on port ${event_port}`);
  if (rpc_port === false)
    return [keys, warning(name, 'has rpc_port: false, so there is no telling whether keys and toasts arrive.')];
  if (!kodi.session) {
    // Silence on the UDP port says nothing when the whole machine is silent.
    if (!link.detail.includes('connection refused')) return [broken(name, link.detail)];
    const why = whyClosed(host, 'rpc_port', rpc_port, listening);
    return why === whyNoKeys
      ? [closed(`ports ${rpc_port} and ${event_port}`, why)]
      : [closed(`port ${rpc_port}`, why), keys];
  }
  const version = valueAt(await kodi.call('Application.GetProperties', { properties: ['version'] }), 'version');
  return [
    ok(name, `Kodi ${valueAt(version, 'major')}.${valueAt(version, 'minor')} answers at ${host}:${rpc_port}`),
    keys,
    // Behind NAT, only the running bridge knows where Kodi fetches them.
    ...(!pictures || (pictures.nat && !pictures.url) ? [] : [await checkPictures(kodi, pictures)]),
    ok(name, (await hasAddon(kodi)) ? 'has the add-on, so pictures show large' : noAddonAdvice(host)),
  ];
}

export const checkKodi = (settings: KodiSettings, pictures: Setup['pictures'] | undefined): Promise<Finding[]> =>
  withKodi(settings, (kodi, link) => findingsOf(kodi, link, pictures)).catch((error: unknown) => [
    broken(settings.name, `${cause(error)}. Is it frozen?`),
  ]);
