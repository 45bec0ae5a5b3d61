// The config that a new installation starts with. `init`, the add-on and the packages all write this one.
import { randomBytes } from 'node:crypto';
import { chmodSync, chownSync, existsSync, readFileSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { attempt } from '../base/errors.ts';
import { createFile, replaceFile } from '../base/files/replace.ts';
import { shippedFile } from '../base/package-root.ts';
import { decodeText } from '../parsing/text-file.ts';
import { ENV_FILE, envFileOf, forEnvFile, parseEnvFile } from './env-file.ts';
import type { Setup } from './load.ts';

export const BELL_PICTURE = 'doorbell.png';
export const SETTINGS_FILE = 'phone-settings.yaml';
/** The drawing that stands in for a camera: beside the config, or where the .deb has it. */
export const isSamplePicture = (picture: string) =>
  picture === BELL_PICTURE || picture.endsWith(`/kodi-bridge/config/${BELL_PICTURE}`);

/** Whether the doorbell, be it the config's or the page's, has its picture from the secrets. */
export function usesCamera({ file, settings, events, page }: Setup): boolean {
  const path = page.own.includes('events doorbell') ? settings : file;
  const isNamed = () => /^[^#\n]*\$\{DOORBELL_PICTURE\}/m.test(decodeText(readFileSync(path ?? '')));
  return 'doorbell' in events && !!attempt(isNamed);
}

/** Its password is the secret DOOR_PASSWORD. */
type Door = { host: string; username?: string | undefined; hasButton: boolean };

export interface Starter {
  /** Undefined where the add-on's settings give these sections. */
  network?: { kodi: string; broker?: { url: string; hasLogin: boolean } | undefined } | undefined;
  /** For a service that cannot write beside its config. */
  stateDir?: string | undefined;
  inContainer?: boolean;
  /** The .deb's, which has nothing that 1.1.0 lacked. */
  isConffile?: boolean;
  door?: Door | undefined;
}

const quoted = (text: string) => (/^[\w./][\w./:-]*\w$/.test(text) ? text : JSON.stringify(text));

export const settingsLine = (path: string) =>
  `settings: ${quoted(path)} # where the page saves cameras, events, devices, Kodis and the broker`;

function brokerLines(broker: NonNullable<Starter['network']>['broker']): string[] {
  const login = ['  username: "${MQTT_USER}"', '  password: "${MQTT_PASSWORD}"'];
  if (!broker) return ['# mqtt: { url: mqtt://homeassistant.local } # for Home Assistant and zigbee2mqtt'];
  return ['mqtt:', `  url: ${quoted(broker.url)}`, ...(broker.hasLogin ? login : []), '  home_assistant: true'];
}

/** A config like the first one, with this camera for its doorbell. */
export function withDoorCamera(text: string, { host, username = '', hasButton }: Door): string {
  const camera = `door: { host: ${JSON.stringify(host)}, username: ${JSON.stringify(username).replaceAll('${', '$$${')}, password: "\${DOOR_PASSWORD}" }`;
  const [, before, events, after] = /^(.*?)^(events:.*?^ {2}doorbell:\s*?\n)(.*)/ms.exec(text) ?? [];
  if (after === undefined || /^cameras:|^ {4}camera:/m.test(text))
    throw new Error(
      `the config has been changed, so add the camera by hand, under \`cameras:\`. The line is: ${camera}`,
    );
  const steps = after.replace(/"\$\{DOORBELL_PICTURE\}".*/, 'camera:door');
  return `${before}cameras:\n  ${camera}\n${events}${hasButton ? '    camera: door # rings when its button is pressed\n' : ''}${steps}`;
}

export function starterConfig({ network, stateDir, inContainer, isConffile }: Starter, secrets: string): string {
  const pageFolder = stateDir ? `${stateDir}/` : '';
  const reach = network
    ? [
        `kodi: { host: ${quoted(network.kodi)} }`,
        'http: { listen: "0.0.0.0:8977", token: "${BRIDGE_TOKEN}" } # the page for your phone',
        ...brokerLines(network.broker),
      ]
    : ["# The page for your phone, and the MQTT broker, are in the add-on's settings."];
  return [
    '# kodi-bridge takes up a change to this file as soon as you save it.',
    `# Names in \${...} get their values from the file ${secrets}, beside this one.`,
    ...reach,
    ...(inContainer ? ['pictures: { port: 8978, nat: true }'] : []),
    ...(stateDir ? [`state_dir: ${stateDir}`] : []),
    'leave_to_kodi: true # a Kodi on this machine keeps its remotes until you hand them over',
    ...(isConffile ? [] : [settingsLine(pageFolder + SETTINGS_FILE)]),
    `editor: ${pageFolder}phone-keymap.yaml # where the page saves what your keys do`,
    'events:',
    '  doorbell:',
    '    do:',
    '      - notify:',
    '          title: Doorbell',
    '          message: Someone is at the door',
    '          image: "${DOORBELL_PICTURE}" # a file, or the address of your camera\'s picture',
    '          priority: high',
    '          duration: 15s',
    ...(isConffile ? [] : ['          close_with_back: true']),
    '',
  ].join('\n');
}

export const newToken = () => randomBytes(12).toString('hex');

/**
 * The .deb's service reads the file by its group. A group that only came with the file, as one that all may read was
 * made, can be that of every user.
 */
function closedMode({ mode, gid }: Stats): number {
  const isOpen = (mode & 0o007) !== 0;
  return mode & (!isOpen ? 0o660 : gid === process.getegid?.() ? 0o600 : 0o640);
}

function keepReaders(draft: string, old: Stats): void {
  if (process.geteuid?.() === 0) chownSync(draft, old.uid, old.gid);
  else attempt(() => chownSync(draft, -1, old.gid));
  if (statSync(draft).gid === old.gid) chmodSync(draft, closedMode(old));
}

/**
 * Adds values to the file of secrets beside a config, and closes it to other users. A value that is there stays, unless
 * `replace` is given.
 */
export function saveSecrets(config: string, values: Record<string, string>, { replace = false } = {}): void {
  const path = envFileOf(config) ?? join(dirname(config), ENV_FILE);
  const before = existsSync(path) ? decodeText(readFileSync(path)) : '';
  const isIn = (text: string, name: string) => parseEnvFile(text, path).values.has(name);
  const added = Object.entries(values).filter(([name]) => replace || !isIn(before, name));
  const old = statSync(path, { throwIfNoEntry: false });
  if (added.length === 0) {
    if (old && old.mode & 0o007) attempt(() => chmodSync(path, closedMode(old)));
    return;
  }
  const kept = before.split('\n').filter((line) => !added.some(([name]) => isIn(line, name)));
  const lines = added.map(([name, value]) => `${name}=${forEnvFile(value)}`);
  const text = [kept.join('\n').trimEnd(), ...lines, ''].join('\n').trimStart();
  replaceFile(path, text, 0o600, (draft) => old && keepReaders(draft, old));
}

export function dropSecrets(config: string, which: (name: string) => boolean): void {
  const path = envFileOf(config);
  const lines = path === undefined ? [] : decodeText(readFileSync(path)).split('\n');
  const kept = lines.filter((line) => ![...parseEnvFile(line, '').values.keys()].some(which));
  if (path !== undefined && kept.length < lines.length)
    replaceFile(path, kept.join('\n'), 0o600, (draft) => keepReaders(draft, statSync(path)));
}

/**
 * Overwrites nothing, and leaves nothing if one file finds no room. The config takes its place last, so that one is
 * never there without its token.
 */
export function writeStarter(config: string, starter: Starter, secrets: Record<string, string> = {}): void {
  const picture = join(dirname(config), BELL_PICTURE);
  const { door } = starter;
  const text = starterConfig(starter, basename(envFileOf(config) ?? ENV_FILE));
  const save = () =>
    saveSecrets(config, { BRIDGE_TOKEN: newToken(), ...(!door && { DOORBELL_PICTURE: BELL_PICTURE }), ...secrets });
  createFile(config, door ? withDoorCamera(text, door) : text, () =>
    door || existsSync(picture)
      ? save()
      : createFile(picture, readFileSync(shippedFile(`config/${BELL_PICTURE}`)), save),
  );
}
