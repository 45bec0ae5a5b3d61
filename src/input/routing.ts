import type { Clock } from '../base/clock.ts';
import type { KeyEvent } from '../devices/key.ts';
import type { KeyMonitor } from './key-report.ts';
import { forwardKeys, type KeyRequest } from './network-keys.ts';

interface Routes {
  device: string;
  /** Names this device to another bridge. */
  from: string;
  /** The prefix of the bridge that gets its keys. It is read at each press, so a change costs the device no restart. */
  forwardTo(): string | undefined;
  here(event: KeyEvent): void;
  away(prefix: string, request: KeyRequest): void;
}

/** Gives each whole press of a device to the keymaps here, or to those of another bridge. */
export function routeKeys(clock: Clock, monitor: KeyMonitor, { device, from, forwardTo, here, away }: Routes) {
  const forwarded = new Set<string>();
  let prefix = '';
  const send = forwardKeys(clock, from, (request) => away(prefix, request));
  return (event: KeyEvent): void => {
    const { phase, key, remote } = event;
    const forward = phase === 'down' ? forwardTo() : undefined;
    if (forward !== undefined) {
      prefix = forward;
      forwarded.add(key);
    }
    if (!forwarded.has(key)) return here(event);
    if (phase === 'up') forwarded.delete(key);
    send(event);
    if (phase !== 'down') return;
    const steps = `forward to ${prefix}`;
    monitor.report(() => ({ type: 'key', device, remote, key, gesture: 'tap', steps, binding: 'the config' }));
  };
}
