// The Lircmap.xml files of a Kodi on this machine. They are read where they are, and only once a key needs them.
import { existsSync, readdirSync } from 'node:fs';
import { attempt } from '../base/errors.ts';
import { homeOf } from '../base/home.ts';
import type { Bound, ButtonEntry, Source } from '../keymap/entry.ts';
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

/** Kodi's own, and then its user's. KODI_HOME and KODI_DATA are Kodi's names for their folders. */
export function kodiLircmaps(env: Env): string[] {
  const others = (attempt(() => readdirSync('/home')) ?? []).map((name) => `/home/${name}`);
  const homes = [homeOf(env), '/storage', '/var/lib/kodi', ...others];
  const data = homes.flatMap((home) => [`${home}/.kodi`, `${home}/.var/app/tv.kodi.Kodi/data`]);
  return [
    (env.KODI_HOME ? [env.KODI_HOME] : INSTALLED).map((folder) => `${folder}/system/Lircmap.xml`),
    (env.KODI_DATA ? [env.KODI_DATA] : data).map((folder) => `${folder}/userdata/Lircmap.xml`),
  ].flatMap((paths) => paths.find(existsSync) ?? []);
}

/** Gives the button that those files make of a key. What is wrong in them is Kodi's to complain of. */
export function kodiLircmapLookUp(env: Env): (source: Source) => Bound | undefined {
  let files: { path: string; text: string; lower: string }[] | undefined;
  let keymap: ReturnType<typeof createKeymap> | undefined;

  function read(path: string) {
    const text = attempt(() => readText(path).text) ?? '';
    return { path, text, lower: text.toLowerCase() };
  }
  function buttonsOf({ path, text }: { path: string; text: string }): ButtonEntry[] {
    const parsed = parseXml(text, path);
    return 'root' in parsed ? readLircmap(parsed.root).buttons : [];
  }

  return ({ key, remote, kind }) => {
    files ??= kodiLircmaps(env).map(read);
    // The XML parser takes 8 MiB, so it is loaded only for a key that may be in there.
    const mentions = (name: string) => files?.some(({ lower }) => lower.includes(name.toLowerCase()));
    if (!keymap && !(mentions(key) && mentions(remote))) return undefined;
    const tables = () =>
      (files ?? []).map((file) => ({ entries: [], layers: [], problems: [], buttons: buttonsOf(file) }));
    keymap ??= createKeymap(buildTable(tables()), () => undefined);
    return keymap.resolve({ key, remote, kind, device: '' }, ANYWHERE)?.tap;
  };
}
