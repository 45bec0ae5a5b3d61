import type { Activity, OwnedState } from '../base/activity.ts';
import type { Clock } from '../base/clock.ts';
import type { KeyEvent } from '../base/key.ts';
import type { Link } from '../base/link.ts';
import type { Log } from '../base/log.ts';
import type { CecOutput, IrOutput } from '../base/room.ts';
import type { Echoes } from './echoes.ts';

export interface DeviceContext {
  /** The device's name in the config. */
  name: string;
  clock: Clock;
  /** Already carries the device's name. */
  log: Log;
  link: Link;
  emit(event: KeyEvent): void;
  echoes: Echoes;
  state: OwnedState;
  report(make: () => Activity): void;
}

/** A key that is sent while held stops this many ms after the last repeat of the key that it is bound to. */
export const HELD_FOR = 200;

export interface Device {
  cec?: CecOutput;
  ir?: IrOutput;
  /** Releases held keys, and lets go of the socket, file or child process. */
  stop(): Promise<void>;
}
