// Run in a network namespace: starts a clone with no config, presses a key, and prints what real Kodi did.

import { folderWith } from '../../support/project.ts';
import { call } from '../../support/web.ts';
import { realKodi } from './kodi.ts';
import { launch } from './process.ts';

const kodi = await realKodi();
const home = folderWith();
const bridge = launch('npm', ['start'], {
  cwd: process.argv[2],
  env: { XDG_CONFIG_HOME: home, STATE_DIRECTORY: home },
});
for (const line of [/connected to Kodi/, /http: listening/]) await bridge.printed(line);
await call('http://127.0.0.1:8977/api/keys/KEY_RED');
console.log(`Kodi did: ${await kodi.acted(1)}`);
await bridge.stop('SIGTERM');
await kodi.stop();
process.exit();
