// What callers may ask of the bridge, through either door. Neither takes raw steps.

import * as v from 'valibot';
import type { Activity, Status } from '../base/activity.ts';
import { KEY_KINDS, type KeyDown, type KeyEvent, type KeyUp } from '../base/key.ts';
import type { Media } from '../base/media.ts';
import { Refusal } from '../base/refusal.ts';
import {
  duration,
  fail,
  number,
  oneOf,
  oneOrMore,
  parsed,
  type Schema,
  section,
  text,
  validate,
} from '../base/schema.ts';
import { isMap } from '../base/values.ts';
import { reference } from '../steps/kind.ts';
import { toastDuration, toastRoute } from '../steps/kinds/notify.ts';
import type { ToastRequest } from '../steps/outputs.ts';
import { callerPicture } from '../steps/picture.ts';
import { type Data, parseJson } from './data.ts';
import type { Outcome } from './events.ts';

/** A KeyEvent as a caller sends it, who may leave out all but the key. */
export interface KeyRequest extends Partial<Omit<KeyDown, 'phase'>>, Partial<Pick<KeyUp, 'cause'>> {
  key: string;
  /** After `down`, the caller sends `repeat` a few times a second until `up`. Without those, the key lets go. */
  phase: 'tap' | KeyEvent['phase'];
  kodi?: string | undefined;
  /** Names the device of a bridge that forwards. Each has gestures and layers of its own. */
  from?: string | undefined;
}

/** The bridge, as a door sees it. Each method throws a Refusal for what it will not do. */
export interface Desk {
  kodis(): string[];
  /** Resolves once the steps have run, or have had a moment to store their toasts. */
  event(name: string, data: Data, chain: readonly string[]): Promise<Outcome>;
  /** Resolves once the toast is on screen or safe on disk. */
  notify(toast: ToastRequest): Promise<void>;
  key(door: string, request: KeyRequest): void;
  media(kodi: string | undefined): Media;
  status(): Status;
  listen(listener: (activity: Activity) => void): () => void;
}

export function read<T>(name: string, schema: Schema<T>, value: unknown): T | undefined {
  if (value === undefined || value === null || value === '') return undefined;
  const result = validate(schema, value);
  if (result.issues) throw new Refusal(400, `${name}: ${result.issues[0]?.message}`);
  return result.value;
}

/** Apprise's `json://` puts pictures in a list, as base64. */
function attachment({ attachments, attachment }: Data): unknown {
  const list: unknown = attachments ?? attachment;
  const found = v.safeParse(
    v.array(v.object({ base64: v.string(), mimetype: v.optional(v.string(), 'image/') })),
    list,
  );
  const first = found.success ? found.output.find(({ mimetype }) => mimetype.startsWith('image/')) : undefined;
  return first && Buffer.from(first.base64, 'base64');
}

function plainBody({ payload, title, image }: Data): string | undefined {
  if (typeof payload !== 'string' || isMap(parseJson(payload))) return undefined;
  const isForm = (title ?? image) !== undefined && /^(?:[\w.%[\]-]+=[^&]*&)*(title|image)=/.test(payload);
  return isForm ? undefined : payload;
}

/** `beside` holds what came next to the body, as in ntfy's headers. A body with no known field is the message itself. */
export function toastFrom(data: Data, kodis: readonly string[], beside: Data = {}): ToastRequest {
  const title = read('title', text, data.title ?? beside.title) ?? '';
  const message = read('message', text, data.message ?? data.body ?? plainBody(data) ?? beside.message) ?? '';
  const picture = callerPicture(data.image ?? data.attach ?? beside.attach ?? attachment(data));
  if (!title && !message && !picture) throw new Refusal(400, 'a toast needs a title or a message');
  return {
    title,
    message,
    picture,
    duration: read('duration', toastDuration, data.duration),
    expires: read('expires', duration(), data.expires),
    via: read('via', toastRoute, data.via),
    kodi: read('kodi', oneOrMore(reference('Kodi', kodis)), data.kodi),
  };
}

const keyName = parsed('a key', (key) =>
  /^[^\s\0]{1,128}$/.test(key) ? key : fail('a key name has 1 to 128 characters, and no spaces.'),
);
const remoteName = parsed('a remote', (name) => name.slice(0, 256));
const phase = oneOf('phase', ['tap', 'down', 'repeat', 'up']);
const upCause = oneOf('cause', ['release', 'silence', 'lost']);

const kodiButton = section({ map: remoteName, name: remoteName });

/** Fields that a bridge which forwards adds. Other callers may use these names for anything, so they are never refused. */
function forwarded(data: Data): Partial<KeyRequest> {
  const valid = <T>(schema: Schema<T>, value: unknown) => {
    const result = value === undefined ? undefined : validate(schema, value);
    return result?.issues ? undefined : result?.value;
  };
  return {
    from: valid(remoteName, data.from),
    kind: valid(oneOf('kind', KEY_KINDS), data.kind),
    alias: valid(keyName, data.alias),
    button: valid(kodiButton, data.button),
    strength: valid(number(0, 1), data.strength),
    at: valid(number(0, Number.MAX_SAFE_INTEGER), data.at),
  };
}

export function keyFrom(key: string, data: Data, kodis: readonly string[], chain: readonly string[]): KeyRequest {
  const plain = /^(down|repeat|up)$/i.test(String(data.payload)) ? data.payload : undefined;
  return {
    ...forwarded(data),
    chain,
    key: read('key', keyName, key || ' ') as string,
    phase: read('phase', phase, data.phase ?? plain) ?? 'tap',
    remote: read('remote', remoteName, data.remote),
    kodi: read('kodi', reference('Kodi', kodis), data.kodi),
    trust: read('trust', number(0, 1000), data.trust),
    cause: read('cause', upCause, data.cause),
  };
}
