// dist/precompile.js: makes later starts quick. The build and each package run it with the Node that will run the bridge.
import type * as Bundle from './bundle.ts';
import { loadBundle } from './code-cache.ts';

const bundle = loadBundle<typeof Bundle>(`${import.meta.dirname}/bridge.js`);
await bundle.exports.warmUp();
bundle.saveCache();
process.exit();
