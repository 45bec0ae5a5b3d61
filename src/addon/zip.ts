import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageVersion, shippedFile } from '../base/package-root.ts';

const FOLDER = 'service.kodi-bridge';
/** Fixed, so that the zip is the same each time, as Kodi reads it in pieces. */
const FILE_TIME = new Date(2020, 0, 1);

export const addonZipName = () => `${FOLDER}-${packageVersion()}.zip`;

/** The add-on, as Kodi's "Install from zip file" takes it. */
export async function addonZip(): Promise<Buffer> {
  const { zipSync } = await import('fflate');
  const source = shippedFile('dist/addon');
  const files = Object.fromEntries(readdirSync(source).map((name) => [name, readFileSync(join(source, name))]));
  files['addon.xml'] = Buffer.from(String(files['addon.xml']).replace('@VERSION@', packageVersion()));
  files['LICENSE.txt'] = readFileSync(shippedFile('LICENSE'));
  return Buffer.from(zipSync({ [FOLDER]: files }, { mtime: FILE_TIME }));
}
