import { dirname } from 'node:path';
import { cause } from '../base/errors.ts';
import { errorAt, hasErrors, type Problem, startOf } from '../base/problem.ts';
import type { Output } from '../base/schema.ts';
import { readText } from '../base/text-file.ts';
import { type Env, emptyYaml, parseYaml, type YamlFile } from '../base/yaml-file.ts';
import { findConfig } from '../config/find.ts';
import { configSchema, defaultKodi, deviceTypes, kodiNames } from '../config/schema.ts';
import { hasCecAdapter } from '../devices/cec/adapter.ts';
import { DEVICE_TYPES, type DeviceSettings } from '../devices/types.ts';
import { type Names, scopeOf } from '../keymap/files.ts';
import type { Keymap } from '../keymap/lookup.ts';
import type { KodiSettings } from '../kodi/kodi.ts';
import { joinKeymaps, openKeymaps } from './keymaps.ts';

type Sections = Output<ReturnType<typeof configSchema<DeviceSettings>>>;
export type NamedDevice = NonNullable<Sections['devices']>[string] & { id: string };

/** A valid config, with its keymaps read. */
export interface Setup extends Omit<Sections, 'kodi' | 'devices'> {
  file: string | undefined;
  kodis: [KodiSettings, ...KodiSettings[]];
  devices: NamedDevice[];
  /** The config names no devices, so the bridge chose them. */
  defaultDevices: boolean;
  keymap: Keymap;
}

export interface Loaded {
  /** Undefined when any problem is an error. */
  setup: Setup | undefined;
  problems: Problem[];
  /** Every file that was read, or that should have been. */
  files: string[];
}

function openConfig(path: string | undefined, env: Env): YamlFile {
  if (path === undefined) return emptyYaml('the defaults');
  try {
    return parseYaml(readText(path), path, env);
  } catch (error) {
    return {
      ...emptyYaml(path),
      value: undefined,
      problems: [errorAt(startOf(path), `cannot read this config: ${cause(error)}.`)],
    };
  }
}

/** Reads the config and its keymaps, and gives every problem in them at once. */
export function loadSetup(flag: string | undefined, env: Env): Loaded {
  const file = findConfig(flag, env);
  const config = openConfig(file, env);
  const opened = openKeymaps(config, dirname(file ?? '.'), env);
  const names: Names = {
    kodis: kodiNames(config.value),
    layers: opened.flatMap(({ layers }) => layers),
    deviceTypes: deviceTypes(config.value),
  };
  const schema = configSchema<DeviceSettings>(DEVICE_TYPES, scopeOf(config, file ?? '.', names));
  const sections = config.value === undefined ? undefined : config.check(schema, config.value);
  const keymaps = opened.map(({ read }) => read(names));

  const inOrder = (problems: Problem[]) => problems.toSorted((a, b) => a.line - b.line || a.column - b.column);
  const problems = [config, ...keymaps].flatMap((read) => inOrder(read.problems));
  const files = [...(file === undefined ? [] : [file]), ...opened.map(({ path }) => path)];
  if (!sections || hasErrors(problems)) return { setup: undefined, problems, files };

  const usual = () => ({ devices: { ir: { type: 'lirc' }, ...(hasCecAdapter() && { tv: { type: 'cec' } }) } });
  const { kodi, devices = config.check(schema, usual())?.devices ?? {}, ...rest } = sections;
  const [first = { name: 'kodi', ...defaultKodi() }, ...others] = config
    .keysOf(['kodi'], kodi)
    .map((name) => ({ name, ...(kodi[name] as Omit<KodiSettings, 'name'>) }));
  const kodis: Setup['kodis'] = [first, ...others];
  const named = Object.entries(devices).map(([id, settings]) => ({ ...settings, id }));
  const { keymap, warnings } = joinKeymaps(keymaps, named, {
    otherSteps: [],
    hasRpc: kodis.some(({ rpc_port }) => rpc_port !== false),
  });
  const setup: Setup = { ...rest, file, kodis, devices: named, defaultDevices: sections.devices === undefined, keymap };
  return { setup, problems: [...problems, ...warnings], files };
}
