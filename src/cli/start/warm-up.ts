// Goes through what every start does, so that V8 has compiled it. It opens no device and no socket.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createBridge } from '../../app/bridge.ts';
import { systemClock } from '../../base/clock.ts';
import { silentLog } from '../../base/log.ts';
import { loadSetup } from '../../config/load.ts';
import { starterConfig } from '../../config/starter.ts';
import { typeOf } from '../../devices/registry.ts';

export async function warmUp(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'kodi-bridge-'));
  try {
    const file = join(folder, 'kodi-bridge.yaml');
    writeFileSync(file, `${starterConfig({ network: { kodi: '127.0.0.1' } }, '')}devices: { ir: { type: lirc } }\n`);
    const { setup, problems } = loadSetup(file, { HOME: folder }, { unset: 'a-value' });
    if (!setup) throw new Error(problems[0]?.message);
    await Promise.all([
      import('../main.ts'),
      import('../run/index.ts'),
      ...setup.devices.map((one) => typeOf(one).load()),
    ]);
    createRequire(import.meta.url)('ws');
    await createBridge(setup, { clock: systemClock, log: silentLog }).stop();
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
