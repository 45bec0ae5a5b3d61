import { join, resolve } from 'node:path';
import { folderWith } from '../../support/project.ts';
import { finish, launch } from './process.ts';

export const MAIN = resolve('dist/main.js');

/** A folder with a config, in which the built command can be run, again and again. */
export function installation(config, files = {}, more = {}) {
  const folder = folderWith({ 'kodi-bridge.yaml': config, ...files });
  const options = { cwd: folder, env: { STATE_DIRECTORY: join(folder, 'state'), ...more } };
  return {
    folder,
    start: (...args) => launch(process.execPath, [MAIN, ...args], options),
    command: (...args) => finish(process.execPath, [MAIN, ...args], options),
  };
}

/** A running bridge, once it has logged each of the patterns. */
export async function realBridge(config, files, ...patterns) {
  const installed = installation(config, files);
  const bridge = Object.assign(installed.start(), installed);
  for (const pattern of patterns) await bridge.printed(pattern);
  return bridge;
}
