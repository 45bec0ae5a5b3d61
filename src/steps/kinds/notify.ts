import * as v from 'valibot';
import { about, choose, duration, oneOf, section, text } from '../../base/schema.ts';
import { isMap } from '../../base/values.ts';
import { defineKind, kodiNames, type Scope } from '../kind.ts';
import { render } from '../template.ts';

function toast(scope: Scope) {
  const full = section({
    title: v.optional(text, ''),
    message: v.optional(text, ''),
    image: v.optional(text),
    duration: v.optional(about('Time on screen.', duration(0, 600_000))),
    kodi: kodiNames(scope),
    via: v.optional(about('Forces the route.', oneOf('route', ['rpc', 'eventserver']))),
  });
  const short = v.pipe(
    text,
    v.transform((message): unknown => ({ message })),
    full,
  );
  return choose(v.union([text, full]), (input) => (isMap(input) ? full : short));
}

export const notify = defineKind({
  schema: (scope) => section({ notify: about('Shows a toast.', toast(scope)), kodi: kodiNames(scope) }),
  describe: ({ notify }) => `notify "${[notify.title, notify.message].filter(Boolean).join(': ')}"`,
  run: ({ notify, kodi }, outputs, { data }) =>
    outputs.notify({
      ...notify,
      title: render(notify.title, data),
      message: render(notify.message, data),
      kodi: notify.kodi ?? kodi,
    }),
});
