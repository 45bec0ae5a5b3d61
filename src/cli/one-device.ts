import { systemClock } from '../base/clock.ts';
import type { KeyEvent } from '../base/key.ts';
import type { LinkStatus } from '../base/link.ts';
import { silentLog } from '../base/log.ts';
import type { NamedDevice } from '../bridge/setup.ts';
import type { Device } from '../devices/device.ts';
import { createEchoes } from '../devices/echoes.ts';
import { loadDevice } from '../devices/types.ts';
import { firstTry } from './first-try.ts';

/** cec-client can take most of this. */
const START_WAIT = 22_000;

/** Starts a device by itself. `tried` resolves when its first try has ended. */
export async function startAlone(settings: NamedDevice, emit: (event: KeyEvent) => void = () => {}) {
  const start = await loadDevice(settings);
  const { link, tried } = firstTry(settings.id, START_WAIT);
  const echoes = createEchoes(systemClock);
  const device = start({
    name: settings.id,
    clock: systemClock,
    log: silentLog,
    link,
    emit,
    echoes,
    state: { set() {}, get: () => undefined, clear() {} },
    report() {},
  });
  return { device, link: link.status, tried };
}

export async function withDevice<T>(
  settings: NamedDevice,
  work: (device: Device, link: LinkStatus) => Promise<T>,
): Promise<T> {
  const { device, link, tried } = await startAlone(settings);
  try {
    await tried;
    return await work(device, link);
  } finally {
    await device.stop();
  }
}
