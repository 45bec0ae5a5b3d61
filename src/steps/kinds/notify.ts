import * as v from 'valibot';
import { about, choose, duration, fail, field, oneOf, parsed, resolvePath, section, text } from '../../base/schema.ts';
import { isMap } from '../../base/values.ts';
import { defineKind, kodiNames, type Scope } from '../kind.ts';
import { fillPicture, parsePicture } from '../picture.ts';
import { render } from '../template.ts';

export const toastDuration = duration(0, 600_000);
export const toastRoute = oneOf('route', ['rpc', 'eventserver']);

function pictureSchema(scope: Scope) {
  const typed = parsed('a URL, a file or mqtt:TOPIC', (source) => {
    const picture = parsePicture(source.trim(), (path) => resolvePath(scope.folder, path));
    return picture.from === 'mqtt' && !scope.hasMqtt ? fail('this needs an mqtt section in the config.') : picture;
  });
  // `image: { mqtt: TOPIC }` is how an event names its topic, so people write it here too.
  const asMap = v.pipe(
    section({ mqtt: text }),
    v.transform(({ mqtt }): unknown => `mqtt:${mqtt}`),
    typed,
  );
  return choose(v.union([typed, asMap]), (input) => (field(input, 'mqtt') === undefined ? typed : asMap));
}

function toast(scope: Scope) {
  const full = section({
    title: v.optional(text, ''),
    message: v.optional(text, ''),
    image: v.optional(
      about('A URL, a file, mqtt:TOPIC, {{image}} for an upload, or info, warning or error.', pictureSchema(scope)),
    ),
    duration: v.optional(about('Time on screen. The default is 5s.', toastDuration)),
    expires: v.optional(about('How long it waits for Kodi. The default is 1m.', duration())),
    kodi: kodiNames(scope),
    via: v.optional(about('Forces the route.', toastRoute)),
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
  async run({ notify: { image, ...toast }, kodi }, outputs, { data }) {
    const show = (picture: ReturnType<typeof fillPicture>) =>
      outputs.notify({
        ...toast,
        title: render(toast.title, data),
        message: render(toast.message, data),
        picture,
        kodi: toast.kodi ?? kodi,
      });
    let picture: ReturnType<typeof fillPicture>;
    try {
      picture = image && fillPicture(image, data);
    } finally {
      // Whatever is wrong with the picture, the text shows.
      await show(picture);
    }
  },
});
