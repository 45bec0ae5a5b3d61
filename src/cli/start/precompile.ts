// dist/precompile.js: makes later starts quick. The build and each package run it with the Node that will run the bridge.
import { bundle } from './load.ts';

await bundle.exports.warmUp();
bundle.saveCache();
process.exit();
