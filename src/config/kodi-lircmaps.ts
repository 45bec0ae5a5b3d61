// The Lircmap.xml files of a Kodi on this machine. They are read where they are, and only once a key needs them.
import { existsSync, readdirSync } from 'node:fs';
import { attempt } from '../base/errors.ts';
import { homeOf } from '../base/home.ts';
import type { Key } from '../devices/key.ts';
import type { Bound, ButtonEntry } from '../keymap/entry.ts';
import { createKeymap } from '../keymap/lookup.ts';
import { buildTable } from '../keymap/table.ts';
import { readLircmap } from '../keymap/xml/lircmap.ts';
import { parseXml } from '../keymap/xml/parse.ts';
import { readText } from '../parsing/text-file.ts';
import type { Env } from '../parsing/yaml-file.ts';

const INSTALLED = [
  '/usr/local/share/kodi',
  '/usr/share/kodi',
  '/var/lib/flatpak/app/tv.kodi.Kodi/current/active/files/share/kodi',
];
const ANYWHERE = { layers: [], window: undefined };

/** Where a Kodi may keep its user's files, the likeliest first. KODI_DATA and KODI_HOME are Kodi's own names. */
export function kodiDataFolders(env: Env): string[] {
  if (env.KODI_DATA) return [env.KODI_DATA];
  const others = (attempt(() => readdirSync('/home')) ?? []).map((name) => `/home/${name}`);
  const homes = [homeOf(env), '/storage', '/var/lib/kodi', ...others];
  return homes.flatMap((home) => [`${home}/.kodi`, `${home}/.var/app/tv.kodi.Kodi/data`]);
}

/** Kodi's own, and then its user's. */
export function kodiLircmaps(env: Env): string[] {
  return [
    (env.KODI_HOME ? [env.KODI_HOME] : INSTALLED).map((folder) => `${folder}/system/Lircmap.xml`),
    kodiDataFolders(env).map((folder) => `${folder}/userdata/Lircmap.xml`),
  ].flatMap((paths) => paths.find(existsSync) ?? []);
}

export interface Lircmap {
  path: string;
  text: string;
}

export const readLircmaps = (env: Env): Lircmap[] =>
  kodiLircmaps(env).map((path) => ({ path, text: attempt(() => readText(path).text) ?? '' }));

/** Gives the button that such files make of a key. What is wrong in them is Kodi's to complain of. */
export function lircmapLookUp(read: () => Lircmap[], { keepsUnknown = false } = {}) {
  let files: (Lircmap & { lower: string })[] | undefined;
  let keymap: ReturnType<typeof createKeymap> | undefined;

  function buttonsOf({ path, text }: Lircmap): ButtonEntry[] {
    const parsed = parseXml(text, path);
    return 'root' in parsed ? readLircmap(parsed.root, { keepsUnknown }).buttons : [];
  }

  return ({ key, remote, kind }: Key): Bound | undefined => {
    files ??= read().map((file) => ({ ...file, lower: file.text.toLowerCase() }));
    // The XML parser takes 8 MiB, so it is loaded only for a key that may be in there.
    const mentions = (name: string) => files?.some(({ lower }) => lower.includes(name.toLowerCase()));
    if (!keymap && !(mentions(key) && mentions(remote))) return undefined;
    const tables = () =>
      (files ?? []).map((file) => ({ entries: [], layers: [], problems: [], buttons: buttonsOf(file) }));
    keymap ??= createKeymap(buildTable(tables()), () => undefined);
    return keymap.resolve({ key, remote, kind, device: '' }, ANYWHERE)?.tap;
  };
}
