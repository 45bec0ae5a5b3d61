// dist/in-kodi.js: what the add-on runs.
import type * as Bundle from './bundle.ts';
import { loadBundle } from './code-cache.ts';

const { exports, isCached } = loadBundle<typeof Bundle>(`${import.meta.dirname}/bridge.js`);
await exports.runInKodi();
// Kodi's installer runs nothing, so the first start prepares the later ones.
if (!isCached)
  process
    .getBuiltinModule('node:child_process')
    .spawn(process.execPath, ['precompile.js'], { cwd: import.meta.dirname, stdio: 'ignore' })
    .on('error', () => {});
