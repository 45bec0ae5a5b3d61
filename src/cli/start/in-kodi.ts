// dist/in-kodi.js: what the add-on runs.
import { bundle } from './load.ts';

await bundle.exports.runInKodi();
// Kodi's installer runs nothing, so the first start prepares the later ones.
if (!bundle.isCached)
  process
    .getBuiltinModule('node:child_process')
    .spawn(process.execPath, ['precompile.js'], { cwd: import.meta.dirname, stdio: 'ignore' })
    .on('error', () => {});
