import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { cause } from '../base/errors.ts';
import { isMap } from '../base/values.ts';
import { USUAL_SOCKET } from '../devices/lirc/definition.ts';
import type { DEFAULT_DEVICES } from '../devices/registry.ts';
import { boundSteps } from '../keymap/entry.ts';
import { type Names, openKeymap, scopeOf } from '../keymap/files.ts';
import type { Keymap } from '../keymap/lookup.ts';
import type { KodiSettings } from '../kodi/kodi.ts';
import { IS_WEB_PORT, WEB_PORTS } from '../kodi/rpc/connection.ts';
import { errorAt, hasErrors, type Problem, startOf, warningAt } from '../parsing/problem.ts';
import { field, type Output } from '../parsing/schema.ts';
import { readText } from '../parsing/text-file.ts';
import { type Env, failedYaml, parseYaml, type YamlFile } from '../parsing/yaml-file.ts';
import type { StepLists } from '../steps/runner.ts';
import type { Step } from '../steps/step.ts';
import type { Picture } from '../toasts/pictures/source.ts';
import { readKeyTables } from './devices/keytables.ts';
import { lintDevices, listedDevices, usualDevices } from './devices/list.ts';
import { withEnvFile } from './env-file.ts';
import { findLoop } from './events.ts';
import { findConfig, usualStateDir } from './find.ts';
import { joinKeymaps, openKeymaps } from './keymaps.ts';
import { lintCameras } from './lint/cameras.ts';
import { lintEvents } from './lint/events.ts';
import { lintMqtt } from './mqtt.ts';
import {
  NO_PAGE_SETTINGS,
  openSettings,
  type PageSettings,
  settingsPathOf,
  withPageSettings,
} from './page-settings.ts';
import { configSchema, defaultKodi, kodiNames } from './schema.ts';

const NO_SENDER =
  'no device can send this key. Add the IR receiver on the page, or a device of type mode2 to the config.';
const SAME_TOKEN = 'this is the same as http.token, and so opens the whole bridge.';

type Sections = Output<ReturnType<typeof configSchema>>;
export type NamedDevice = NonNullable<Sections['devices']>[string] & { id: string };

/** A valid config, with its keymaps read. */
export interface Setup extends Omit<Sections, 'kodi' | 'devices' | 'add_devices' | 'state_dir'> {
  state_dir: string;
  /** Every step of the events and keymaps. */
  steps: Step[];
  stepLists: StepLists;
  pictureSources: Picture[];
  hasUrgentToasts: boolean;
  file: string | undefined;
  kodis: [KodiSettings, ...KodiSettings[]];
  devices: NamedDevice[];
  /** The usual devices that the config keeps. Those that were there when it was read are among `devices`. */
  usualDevices: typeof DEFAULT_DEVICES;
  keymap: Keymap;
  /** The keys that some keymap has, for suggestions. */
  keyNames(): string[];
  /** What steps may name. */
  names: Names;
  /** What would be wrong with this file as one more keymap. */
  problemsIn(keymap: string): Problem[];
  page: PageSettings;
  /** What would be wrong with the config if the page's settings were this file. */
  problemsWithSettings(draft: string): Problem[];
  /** What it was read from. */
  asWritten: Pick<Loaded, 'texts' | 'variables'>;
}

export interface Loaded {
  /** Undefined when any problem is an error. */
  setup: Setup | undefined;
  problems: Problem[];
  /** Every file that was read, or that should have been. */
  files: string[];
  /** The text of each of those but the file of secrets, by its full path. */
  texts: Record<string, string>;
  /** The value of each ${NAME} in them. */
  variables: Record<string, string>;
  /** The config has not a character in it, as when a save has failed. */
  isBlank: boolean;
}

function openConfig(path: string | undefined, env: Env, read: typeof readText): YamlFile & { isBlank?: boolean } {
  if (path === undefined) return parseYaml('', 'the defaults');
  try {
    const { text, doubts } = read(path);
    const config = parseYaml(text, path, env);
    config.problems.push(...doubts);
    return { ...config, isBlank: text.trim() === '' };
  } catch (error) {
    return failedYaml(errorAt(startOf(path), `cannot read this config: ${cause(error)}.`));
  }
}

/** The names that steps may use, read before the config is validated so that all errors show at once. */
function namesIn({ value }: YamlFile, usual: Setup['usualDevices'], layers: string[]): Names {
  const keysOf = (section: unknown) => (isMap(section) ? Object.keys(section) : []);
  return {
    kodis: kodiNames(value),
    layers,
    devices: [...listedDevices(value).map(({ name, type }) => ({ name, type })), ...usual],
    events: keysOf(field(value, 'events')),
    cameras: keysOf(field(value, 'cameras')),
    hasMqtt: field(value, 'mqtt') !== undefined,
  };
}

function loopsIn(config: YamlFile, { events }: Sections): Problem[] {
  const loop = findLoop(events);
  const at = config.placeOf(['events', loop?.[0] ?? ''], true);
  return loop ? [errorAt(at, `these events fire each other in a loop: ${loop.join(' > ')}.`)] : [];
}

function doubtsIn(config: YamlFile, sections: Sections): Problem[] {
  const { kodi, editor, settings, http, events, ir_codes, devices, add_devices } = sections;
  const webPorts = Object.entries(kodi).filter(([, { rpc_port }]) => WEB_PORTS.includes(Number(rpc_port)));
  const doubts = webPorts.map(([name]) => warningAt(config.placeOf(['kodi', name, 'rpc_port']), IS_WEB_PORT));
  if (editor !== undefined && (http === false || http.token === undefined))
    doubts.push(warningAt(config.placeOf(['editor'], true), 'the editor stays off until there is an http.token.'));
  else if (settings !== undefined && (http === false || http.token === undefined))
    doubts.push(
      warningAt(config.placeOf(['settings'], true), "the page's set-up stays off until there is an http.token."),
    );
  for (const [name, { token }] of Object.entries(events))
    if (token !== undefined && (http === false || token === http.token))
      doubts.push(
        warningAt(
          config.placeOf(['events', name, 'token'], true),
          http ? SAME_TOKEN : 'this is of no use with `http: false`.',
        ),
      );
  const [code] = Object.keys(ir_codes);
  if (code && !Object.values({ ...devices, ...add_devices }).some(({ type }) => type === 'mode2'))
    doubts.push(warningAt(config.placeOf(['ir_codes', code], true), NO_SENDER));
  return doubts;
}

function kodisInOrder(config: YamlFile, section: Sections['kodi']): Setup['kodis'] {
  const [first = { name: 'kodi', ...defaultKodi() }, ...others] = config
    .keysOf(['kodi'], section)
    .map((name) => ({ name, ...(section[name] as Omit<KodiSettings, 'name'>) }));
  return [first, ...others];
}

export interface LoadOptions {
  skipMissingKeymaps?: boolean;
  /** Stands in for a ${NAME} that is set nowhere. */
  unset?: string;
  /** Whole sections, for a config that lacks them. One that depends on the config is a function of that. */
  defaults?: Record<string, unknown> | undefined;
  /** For reading an older config. A `text` of undefined is the file's own. `isPages` is set for what the page writes. */
  standIn?: {
    text(path: string, isPages: boolean): string | undefined;
    value(name: string, now: string | undefined): string | undefined;
  };
}

/** Reads the config and its keymaps, and gives every problem in them at once. */
export function loadSetup(flag: string | undefined, env: Env, options: LoadOptions = {}): Loaded {
  const { skipMissingKeymaps = false, unset, defaults = {}, standIn } = options;
  const file = findConfig(flag, env);
  const variables = withEnvFile(file, env, unset, standIn?.value);
  const texts: Loaded['texts'] = {};
  function readFile(path: string, isPages = false): ReturnType<typeof readText> {
    const given = standIn?.text(path, isPages);
    const read = given === undefined ? readText(path) : { text: given, doubts: [] };
    texts[resolve(path)] = read.text;
    return read;
  }
  const own = openConfig(file, variables.env, readFile);
  const isBlank = own.isBlank === true;
  for (const [name, given] of Object.entries(defaults)) {
    const section: unknown = typeof given === 'function' ? given(own.value) : given;
    if ((isMap(own.value) || own.value === null) && field(own.value, name) === undefined && section !== undefined)
      own.value = Object.assign(own.value ?? {}, { [name]: section });
  }
  const folder = dirname(file ?? '.');
  const settingsPath = settingsPathOf(own, folder);
  // A service may not be able to write beside its config, so the page's file can have secrets of its own.
  const isApart = settingsPath !== undefined && resolve(dirname(settingsPath)) !== resolve(folder);
  const pageVariables = withEnvFile(isApart ? settingsPath : undefined, variables.env, unset, standIn?.value);
  const readSaved = (path: string) =>
    existsSync(path) || standIn?.text(path, true) ? readFile(path, true) : undefined;
  const saved = settingsPath === undefined ? undefined : openSettings(settingsPath, pageVariables.env, readSaved);
  const [config, page] = saved
    ? withPageSettings(own, texts[resolve(file ?? '')] ?? '', saved)
    : [own, NO_PAGE_SETTINGS];
  const secrets = () => [...variables.used(), ...pageVariables.used()];
  const opened = openKeymaps(config, folder, variables.env, readFile).filter(
    ({ path }) => !skipMissingKeymaps || existsSync(path),
  );
  const usual = usualDevices(config.value, folder);
  const names = namesIn(
    config,
    usual,
    opened.flatMap(({ layers }) => layers),
  );
  const schema = configSchema(scopeOf(config, file ?? '.', names));
  const sections = config.value === undefined ? undefined : config.check(schema, config.value);
  const tables = readKeyTables(config, folder, readFile);
  const keymaps = opened.map(({ read }) => read(names));
  if (config.value !== undefined) config.problems.push(...lintDevices(config, folder));
  if (sections)
    config.problems.push(
      ...loopsIn(config, sections),
      ...lintEvents(config, sections.events),
      ...lintCameras(config, sections),
      ...lintMqtt(config, sections.mqtt),
      ...doubtsIn(config, sections),
    );

  const inOrder = (problems: Problem[]) => problems.toSorted((a, b) => a.line - b.line || a.column - b.column);
  const problems = [config, ...(saved ? [saved] : []), ...secrets(), ...keymaps, ...tables].flatMap((read) =>
    inOrder(read.problems),
  );
  const files = [
    ...(file === undefined ? [] : [file]),
    ...(settingsPath !== undefined && existsSync(settingsPath) ? [settingsPath] : []),
    ...[...opened, ...tables, ...secrets()].map(({ path }) => path),
  ];
  const asWritten = { files, texts, variables: { ...variables.values(), ...pageVariables.values() }, isBlank };
  const unreadable = variables.unreadable() ?? pageVariables.unreadable();
  if (!sections || hasErrors(problems))
    return { setup: undefined, problems: unreadable ? [unreadable] : problems, ...asWritten };

  const { kodi, devices = {}, add_devices = {}, ...rest } = sections;
  const present = usual.flatMap(({ name, type, isPresent }) => (isPresent() ? [[name, { type }]] : []));
  const defaulted = present.length > 0 ? config.check(schema, { devices: Object.fromEntries(present) }) : undefined;
  const except = Object.values(add_devices).flatMap((one) =>
    one.type === 'evdev' ? { path: one.path, match: one.match } : [],
  );
  const found = Object.entries(defaulted?.devices ?? {}).map(
    ([id, one]) => [id, one.type === 'evdev' && except.length > 0 ? { ...one, except } : one] as const,
  );
  const kodis = kodisInOrder(config, kodi);
  const codes = Object.entries(rest.ir_codes).map(([name, code]) => {
    const [remote, key = ''] = name.split(' ');
    return { ...code, remote, key };
  });
  // The user's own come first, as a step that names no device goes to the first that can run it.
  const named = [...[devices, add_devices].flatMap((listed) => Object.entries(listed)), ...found].map(
    ([id, settings]) => ({
      ...settings,
      id,
      keys: tables.flatMap(({ device, keys }) => (device === id ? keys : [])),
      ...(settings.type === 'mode2' && codes.length > 0 && { codes }),
    }),
  );
  const otherSteps = Object.values(rest.events).flatMap((rule) => rule.do);
  const stepLists = new Map([
    ...Object.entries(rest.events).map(([name, rule]) => [rule.do, name] as const),
    ...boundSteps(keymaps),
  ]);
  const steps = [...stepLists.keys()].flat();
  const { keymap, keyNames, warnings } = joinKeymaps(
    keymaps,
    named,
    {
      otherSteps,
      hasRpc: kodis.some(({ rpc_port }) => rpc_port !== false),
    },
    env,
  );
  const setup: Setup = {
    ...rest,
    file,
    state_dir: rest.state_dir ?? usualStateDir(env),
    steps,
    stepLists,
    pictureSources: steps.flatMap((step) => (step.kind === 'notify' && step.notify.image) || []),
    hasUrgentToasts: steps.some((step) => step.kind === 'notify' && step.notify.priority === 'high'),
    kodis,
    devices: named,
    usualDevices: usual,
    keymap,
    keyNames,
    names,
    asWritten,
    page,
    problemsWithSettings(draft) {
      const text = (path: string, isPages: boolean) =>
        path === settingsPath ? readText(draft).text : standIn?.text(path, isPages);
      return loadSetup(file, env, { ...options, standIn: { value: (_name, now) => now, ...standIn, text } }).problems;
    },
    problemsIn: (path) => openKeymap(path, startOf(path), variables.env).read(names).problems,
  };
  return { setup, problems: [...problems, ...warnings], ...asWritten };
}

/** The usual devices that were not there when the config was read. */
export const absentDefaults = ({ usualDevices, devices }: Setup) =>
  usualDevices.filter(({ name }) => !devices.some(({ id }) => id === name));

/** lircd is looked for by default, so it is no fault that there is none. */
export const isUnusedLircd = ({ usualDevices }: Setup, { id, type }: NamedDevice) =>
  type === 'lirc' && usualDevices.some(({ name }) => name === id) && !existsSync(USUAL_SOCKET);
