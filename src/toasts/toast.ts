// What a toast is. Steps, callers, the `notify` command, the API reference and the outbox all take its fields from here.
import * as v from 'valibot';
import { duration, oneOf, oneOrMore, reference, type Schema, text } from '../parsing/schema.ts';
import type { Picture } from './pictures/source.ts';

const MAX_TITLE = 200;
const MAX_MESSAGE = 1000;
const ROUTES = ['rpc', 'eventserver'] as const;

/** What goes to the screen: each field's meaning, how people write it, and how the outbox stores it. */
export const TOAST_FIELDS = {
  title: { about: 'The first line.', typed: text, stored: v.string() },
  message: { about: 'The text.', typed: text, stored: v.string() },
  duration: {
    about: 'Time on screen. The default is 5s.',
    typed: duration(0, 600_000),
    stored: v.optional(v.number()),
  },
  via: { about: 'Forces the route.', typed: oneOf('route', ROUTES), stored: v.optional(v.picklist(ROUTES)) },
};

/** Those, and the fields that say where it goes. `image` is apart, as callers may name fewer sources than the config. */
export const requestFields = (kodis: readonly string[]) => ({
  ...TOAST_FIELDS,
  expires: { about: 'How long it waits for Kodi. The default is 1m.', typed: duration() },
  kodi: { about: 'A Kodi, or a list of them. The default is all.', typed: oneOrMore(reference('Kodi', kodis)) },
});

type Typed<F> = { [K in keyof F]?: (F[K] extends { typed: Schema<infer T> } ? T : never) | undefined };
type Text = { title: string; message: string };

/** `image` is a picture, or the name of one that Kodi has. */
export type Toast = Typed<typeof TOAST_FIELDS> & Text & { image?: Buffer | string | undefined };
export type TypedToast = Typed<ReturnType<typeof requestFields>>;
export type ToastRequest = TypedToast & Text & { picture?: Picture | undefined };

function clip(text: string, limit: number): string {
  const characters = Array.from(text.slice(0, limit * 2 + 1));
  return characters.length <= limit ? text : `${characters.slice(0, limit - 1).join('')}…`;
}

export const clipped = (toast: Toast): Toast => ({
  ...toast,
  title: clip(toast.title, MAX_TITLE),
  message: clip(toast.message, MAX_MESSAGE),
});
