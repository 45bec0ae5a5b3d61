import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import manifest from '../../../package.json' with { type: 'json' };

/** The path of `x64.zip`, `amd64.deb` and the like. scripts/test.js has built it. */
export function packaged(name) {
  const start = name.endsWith('.zip')
    ? `service.kodi-bridge-${manifest.version}-linux-`
    : `kodi-bridge_${manifest.version}_`;
  const path = resolve('release', start + name);
  assert.ok(statSync(path).size > 0);
  return path;
}
