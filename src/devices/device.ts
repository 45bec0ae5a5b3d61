import type { Clock } from '../base/clock.ts';
import type { KeyEvent } from '../base/key.ts';
import type { Link } from '../base/link.ts';
import type { Log } from '../base/log.ts';

export interface DeviceContext {
  /** The device's name in the config. */
  name: string;
  clock: Clock;
  /** Already carries the device's name. */
  log: Log;
  link: Link;
  emit(event: KeyEvent): void;
}

export interface Device {
  /** Releases held keys, and lets go of the socket, file or child process. */
  stop(): Promise<void>;
}
