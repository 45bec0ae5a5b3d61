// What callers may ask of the bridge, over HTTP or MQTT. They cannot send steps of their own.

import type { RequestError } from '../base/errors.ts';
import type { Editor } from '../editor/editor.ts';
import type { Found, SensorSearch, SettingsView, TriedCamera } from '../editor/settings/view.ts';
import type { Outcome } from '../events/events.ts';
import type { Data } from '../events/payload.ts';
import type { KeyRequest } from '../input/network-keys.ts';
import type { Media } from '../kodi/player/media.ts';
import type { CallersToast } from './requests.ts';
import type { Activity, Finding, History, Status } from './status.ts';

/** Each as the step that does it. */
export const POWER = {
  suspend: 'Suspend',
  reboot: 'Reboot',
  shutdown: 'Powerdown',
  'tv-on': '{ cec: on tv }',
  'tv-off': '{ cec: standby tv }',
};
export type Power = keyof typeof POWER;

/** What the page's forms may ask. */
export interface SettingsApi {
  view(): Promise<SettingsView>;
  save(changes: unknown): Promise<void>;
  undo(): Promise<void>;
  try(steps: unknown): Promise<void>;
  find(what: 'cameras' | 'kodis' | 'devices'): Promise<Found<unknown>[]>;
  tryCamera(camera: unknown): Promise<TriedCamera>;
  searchSensors(): Promise<void>;
  sensors(): SensorSearch;
  /** `name` is a remote, a space and a key. */
  learnIr(name: string, signal: AbortSignal): Promise<void>;
  tokenOf(event: string): string;
}

/** Each method throws a RequestError for what it will not do. */
export interface Api {
  kodis(): string[];
  /** The chain in the header of a request that some bridge has made. */
  chainIn(header: string): string[];
  /** Under which name calls of this event count towards a limit. All unknown events have the same. */
  shareOf(event: string): string;
  /** The second token, which can fire this event and do nothing else. */
  tokenOf(event: string): string | undefined;
  /** Resolves once the steps have run, or have had a moment to store their toasts. */
  event(name: string, data: Data, chain: readonly string[]): Promise<Outcome>;
  /** Resolves once the toast is on screen or safe on disk. Gives why it had to go without its picture, if so. */
  notify(given: CallersToast, from: string): Promise<RequestError | undefined>;
  dismiss(id: string, kodis: string[] | undefined): void;
  key(transport: string, request: KeyRequest): void;
  media(kodi: string | undefined): Media;
  /** Gives who has to do it. Kodi does not tell whether it can. */
  power(what: Power, kodi: string | undefined): Promise<'adapter' | 'kodi'>;
  answerHandover(isAllowed: boolean): void;
  /** The cover or poster of what is playing. */
  artwork(kodi: string | undefined): Promise<Buffer | undefined>;
  editor(): Promise<Editor>;
  settings(): Promise<SettingsApi>;
  setCamera(url: string): Promise<void>;
  status(): Status;
  history: {
    read(known: number | undefined): History | Pick<History, 'revision'>;
    picture(id: number): Buffer | undefined;
  };
  /** What `doctor` finds. */
  health(): Promise<Finding[]>;
  /** The text that goes with a bug. It holds no secret. */
  report(): Promise<string>;
  listen(listener: (activity: Activity) => void): () => void;
}
