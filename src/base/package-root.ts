import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The path of a file that ships with the package, whether this runs from src/ or from dist/. */
export function shippedFile(name: string): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json')) && folder !== dirname(folder)) folder = dirname(folder);
  return join(folder, name);
}

let version: string | undefined;

export function packageVersion(): string {
  version ??= String(JSON.parse(readFileSync(shippedFile('package.json'), 'utf8')).version);
  return version;
}
