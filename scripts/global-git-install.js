import { cpSync, existsSync, mkdirSync, readFileSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

/**
 * For `npm install -g GIT-URL`, npm replaces the package's folder, dependencies and all, by a link to its temporary
 * clone, and later deletes the clone. This puts the folder and the dependencies back, before npm unpacks into it.
 */
export function mendGlobalGitInstall() {
  const { npm_config_global, npm_config_global_prefix = '', _PACOTE_NO_PREPARE_ } = process.env;
  const installed = join(npm_config_global_prefix, 'lib/node_modules/kodi-bridge');
  const isLastPrepare = npm_config_global && !_PACOTE_NO_PREPARE_ && process.cwd().includes('_cacache/tmp/git-clone');
  if (!isLastPrepare || !existsSync(installed) || realpathSync(installed) !== process.cwd()) return;
  unlinkSync(installed);
  mkdirSync(installed);
  for (const [path, { dev }] of Object.entries(JSON.parse(readFileSync('package-lock.json', 'utf8')).packages)) {
    if (path && !dev && existsSync(path)) cpSync(path, join(installed, path), { recursive: true });
  }
}
