// What callers may ask of the bridge, over HTTP or MQTT. They cannot send steps of their own.

import type { RequestError } from '../base/errors.ts';
import type { Outcome } from '../events/events.ts';
import type { Data } from '../events/payload.ts';
import type { KeyRequest } from '../input/network-keys.ts';
import type { Media } from '../kodi/player/media.ts';
import type { CallersToast } from './requests.ts';
import type { Activity, Status } from './status.ts';

/** Each method throws a RequestError for what it will not do. */
export interface Api {
  kodis(): string[];
  /** Resolves once the steps have run, or have had a moment to store their toasts. */
  event(name: string, data: Data, chain: readonly string[]): Promise<Outcome>;
  /** Resolves once the toast is on screen or safe on disk. Gives why it had to go without its picture, if so. */
  notify(given: CallersToast): Promise<RequestError | undefined>;
  dismiss(id: string, kodis: string[] | undefined): void;
  key(transport: string, request: KeyRequest): void;
  media(kodi: string | undefined): Media;
  status(): Status;
  listen(listener: (activity: Activity) => void): () => void;
}
