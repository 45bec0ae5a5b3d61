// Puts the add-on into the folder of a Kodi on this machine, with leave to hand over its remotes, and takes that back.
import { cpSync, existsSync, mkdirSync, readFileSync, rmdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ADDON_FOLDER, addonFiles } from '../../addon/zip.ts';
import { attempt } from '../../base/errors.ts';
import { isMap, valueAt } from '../../base/values.ts';
import { parseJson } from '../../events/payload.ts';

const readJson = (path: string) => parseJson(attempt(() => readFileSync(path, 'utf8')) ?? '');

function write(path: string, content: string | Buffer, mode = 0o644): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content, { mode });
}

/** Under sudo, the files must be Kodi's own, and a link in its folder must not lead root anywhere else. */
function asOwnerOf<T>(folder: string, work: () => T): T {
  const { uid, gid } = statSync(folder);
  if (process.geteuid?.() !== 0 || uid === 0) return work();
  process.setegid?.(gid);
  process.seteuid?.(uid);
  try {
    return work();
  } finally {
    process.seteuid?.(0);
    process.setegid?.(0);
  }
}

/** `kodiData` is Kodi's own folder, such as ~/.kodi. */
export function addonIn(kodiData: string) {
  const addon = join(kodiData, 'addons', ADDON_FOLDER);
  const data = join(kodiData, 'userdata/addon_data', ADDON_FOLDER);
  const [settings, backup] = [join(data, 'shared-settings.json'), join(data, 'before-doctor')];
  const record = join(backup, 'record.json');

  function allow(take_input: unknown): void {
    const others = readJson(settings);
    write(settings, JSON.stringify({ ...(isMap(others) && others), version: 1, take_input }), 0o600);
  }

  function install(files: Record<string, Buffer>, wasEnabled: boolean): void {
    // One with a bridge inside is its own installer's to upgrade.
    const replaces = !existsSync(join(addon, 'bridge'));
    // A second run must not take the first one's changes for what was there before.
    if (!existsSync(record)) {
      if (replaces && existsSync(addon)) cpSync(addon, join(backup, 'addon'), { recursive: true });
      const take_input = valueAt(readJson(settings), 'take_input');
      write(record, JSON.stringify({ version: 1, replaced: replaces, enabled: wasEnabled, take_input }));
    }
    if (replaces) for (const [name, bytes] of Object.entries(files)) write(join(addon, name), bytes);
    allow(true);
  }

  function restore(): void {
    const before = readJson(record);
    allow(valueAt(before, 'take_input'));
    if (valueAt(before, 'replaced') === true && !existsSync(join(addon, 'bridge'))) {
      rmSync(addon, { recursive: true, force: true });
      if (existsSync(join(backup, 'addon'))) cpSync(join(backup, 'addon'), addon, { recursive: true });
    }
    rmSync(backup, { recursive: true });
    if (existsSync(addon) || valueAt(before, 'take_input') !== undefined) return;
    // The second is Kodi's copy of the settings.
    for (const file of [settings, join(data, 'settings.xml')]) rmSync(file, { force: true });
    attempt(() => rmdirSync(data));
  }

  return {
    backup,
    isChanged: () => existsSync(record),
    wasEnabled: () => valueAt(readJson(record), 'enabled') === true,
    install(wasEnabled: boolean): void {
      const files = addonFiles();
      asOwnerOf(kodiData, () => install(files, wasEnabled));
    },
    restore: () => asOwnerOf(kodiData, restore),
  };
}
