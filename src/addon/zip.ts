import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { packageVersion, shippedFile } from '../base/package-root.ts';

export const ADDON_FOLDER = 'service.kodi-bridge';
/** Fixed, so that the zip is the same each time, as Kodi reads it in pieces. */
const FILE_TIME = new Date(2020, 0, 1);

export const addonZipName = () => `${ADDON_FOLDER}-${packageVersion()}.zip`;

/** The add-on's own files, by their paths in its folder. `withBridge` keeps the settings for a bridge inside it. */
export function addonFiles({ withBridge = false } = {}): Record<string, Buffer> {
  const source = shippedFile('dist/addon');
  const names = readdirSync(source, { recursive: true, encoding: 'utf8' })
    .filter((name) => statSync(join(source, name)).isFile())
    .sort();
  const files = Object.fromEntries<Buffer>(names.map((name) => [name, readFileSync(join(source, name))]));
  const edit = (name: string, from: RegExp, to: string) => {
    files[name] = Buffer.from(String(files[name]).replace(from, to));
  };
  edit('addon.xml', /@VERSION@/, packageVersion());
  if (!withBridge) edit('resources/settings.xml', /<!-- with the bridge -->.*<!-- end -->\s*/s, '');
  return { ...files, 'LICENSE.txt': readFileSync(shippedFile('LICENSE')) };
}

/** The add-on with no bridge inside, as Kodi's "Install from zip file" takes it. */
export async function addonZip(): Promise<Buffer> {
  const { zipSync } = await import('fflate');
  return Buffer.from(zipSync({ [ADDON_FOLDER]: addonFiles() }, { mtime: FILE_TIME }));
}
