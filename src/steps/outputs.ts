// The narrow interfaces through which steps reach the world.
import type { Clock } from '../base/clock.ts';

export interface KodiOutput {
  press(map: string, name: string, repeat: boolean): void;
  act(text: string, repeat: boolean): void;
}

export interface ToastRequest {
  title: string;
  message: string;
  image?: string | undefined;
  duration?: number | undefined;
  /** Every Kodi, when not given. */
  kodi?: string[] | undefined;
  via?: 'rpc' | 'eventserver' | undefined;
}

export interface Outputs {
  clock: Clock;
  /** The first Kodi, when no name is given. */
  kodi(name: string | undefined): KodiOutput;
  notify(toast: ToastRequest): Promise<void>;
}

export interface LayerChange {
  change: 'enter' | 'switch' | 'leave';
  layer: string | undefined;
  replay: boolean;
}

/** What set a list of steps going. */
export interface Trigger {
  /** For the log: `ir: KEY_OK`, `doorbell`. */
  origin: string;
  /** What templates read. */
  data?: unknown;
  /** The Kodi for steps that name none. */
  kodi?: string | undefined;
  /** The key is being held. */
  repeat?: boolean;
  changeLayer?(change: LayerChange): void;
}
