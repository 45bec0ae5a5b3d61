// The file in which the page saves its settings. Its entries join those of the config, which wins.
import { isDeepStrictEqual } from 'node:util';
import { cause } from '../base/errors.ts';
import { isMap, valueAt } from '../base/values.ts';
import { errorAt, startOf, warningAt } from '../parsing/problem.ts';
import { field, ifValid, pathFrom, validate } from '../parsing/schema.ts';
import { unknownName } from '../parsing/suggest.ts';
import type { readText } from '../parsing/text-file.ts';
import { type Env, failedYaml, type Path, parseYaml, type YamlFile } from '../parsing/yaml-file.ts';
import { isUnnamed } from './schema.ts';

/** `mqtt` is one entry, and each of the others a map of them. */
const SECTIONS = ['kodi', 'add_devices', 'cameras', 'events', 'ir_codes', 'mqtt'];
const FIRST_MESSAGE = { title: 'Doorbell', message: 'Someone is at the door', priority: 'high', duration: '15s' };

export interface PageSettings {
  /** Its entries that are in force, each as its section, a space, and its name. */
  own: string[];
  /** The config's doorbell as it is typed, if nobody has changed it since `init`. The page may put its own in its place. */
  firstDoorbell: Record<string, unknown> | undefined;
}

export const NO_PAGE_SETTINGS: PageSettings = { own: [], firstDoorbell: undefined };

export const settingsPathOf = ({ value }: YamlFile, folder: string) =>
  ifValid(pathFrom(folder), field(value, 'settings'));

/** A file that has not been saved yet is an empty one. */
export function openSettings(
  path: string,
  env: Env,
  read: (path: string) => ReturnType<typeof readText> | undefined,
): YamlFile {
  try {
    const { text = 'version: 1', doubts = [] } = read(path) ?? {};
    const file = parseYaml(text, path, env);
    file.problems.push(...doubts);
    return file;
  } catch (error) {
    return failedYaml(errorAt(startOf(path), `cannot read the page's settings: ${cause(error)}.`));
  }
}

function firstDoorbellIn(text: string): PageSettings['firstDoorbell'] {
  // With no variables given, each ${NAME} stays as it is typed.
  const event = valueAt(parseYaml(text, '').value, 'events.doorbell');
  const { camera: _camera, do: steps, ...more } = isMap(event) ? event : {};
  const message = Array.isArray(steps) && steps.length === 1 ? valueAt(steps[0], 'notify') : undefined;
  const { image, close_with_back: _back, ...rest } = isMap(message) ? message : {};
  const isFirst = Object.keys(more).length === 0 && isDeepStrictEqual(rest, FIRST_MESSAGE);
  return isMap(event) && isFirst && /^(\$\{DOORBELL_PICTURE\}|camera:door)$/.test(String(image)) ? event : undefined;
}

function sectionsOf(page: YamlFile): [string, unknown][] {
  const given = Object.entries(isMap(page.value) ? page.value : {}).map(([key, value]): [string, unknown] => [
    key.toLowerCase(),
    value,
  ]);
  const wrong = (path: Path, message: string) => page.problems.push(errorAt(page.placeOf(path, true), message));
  const version = field(page.value, 'version');
  if (page.value !== undefined && page.value !== null && !isMap(page.value)) wrong([], 'expected `key: value` lines.');
  if (String(version ?? 1) !== '1')
    wrong(['version'], `this kodi-bridge reads settings of version 1, not ${JSON.stringify(version)}.`);
  return given.filter(([key, value]) => {
    if (key === 'version' || value === null) return false;
    if (!SECTIONS.includes(key))
      wrong([key], `${unknownName('section', key, SECTIONS)} All others belong in the config.`);
    else if (!isMap(value)) wrong([key], 'expected `key: value` lines.');
    return SECTIONS.includes(key) && isMap(value);
  });
}

/** The config with the page's entries in it, as one file whose problems each name the file that they are in. */
export function withPageSettings(config: YamlFile, text: string, page: YamlFile): [YamlFile, PageSettings] {
  const firstDoorbell = firstDoorbellIn(text);
  const own: string[] = [];
  const value: Record<string, unknown> = { ...(isMap(config.value) && config.value) };
  const ignore = (...path: string[]) =>
    page.problems.push(
      warningAt(page.placeOf(path, true), 'the config has this too, so it is not used. Take it out here.'),
    );

  for (const [section, entries] of sectionsOf(page)) {
    const key = Object.keys(value).find((typed) => typed.toLowerCase() === section) ?? section;
    const given = value[key] ?? {};
    if (section === 'mqtt') {
      if (key in value) ignore(section);
      else own.push('mqtt mqtt');
      value[key] ??= entries;
    } else if (isMap(given)) {
      // A config's only Kodi needs no name, and with none it has the usual one.
      const isLone = section === 'kodi' && (isUnnamed(given) || Object.keys(given).length === 0);
      const joined: Record<string, unknown> = isLone ? { kodi: given } : { ...given };
      for (const [name, entry] of Object.entries(entries as object)) {
        const mayReplace = section === 'events' && name === 'doorbell' && firstDoorbell;
        if (field(joined, name.toLowerCase()) !== undefined && !mayReplace) ignore(section, name);
        else if (own.push(`${section} ${name}`)) joined[name] = entry;
      }
      value[key] = joined;
    }
  }

  const isPages = ([section, name]: Path) => own.includes(`${section} ${section === 'mqtt' ? section : name}`);
  const fileOf = (path: Path) => (isPages(path) ? page : config);
  const joined: YamlFile = {
    ...config,
    value: isMap(config.value) ? value : config.value,
    placeOf: (path, atKey) => fileOf(path).placeOf(path, atKey),
    placesOf: (typed) => [config, page].flatMap((file) => file.placesOf(typed)),
    keysOf: (path, map) =>
      [config, page].flatMap((file) => file.keysOf(path, map).filter((key) => fileOf([...path, key]) === file)),
    check(schema, input) {
      const result = validate(schema, input);
      for (const issue of result.issues ?? []) fileOf(issue.path).report(issue);
      return result.issues ? undefined : result.value;
    },
  };
  return [joined, { own, firstDoorbell }];
}
