// The routes behind the web page's player, queue and search.
import { cause, RequestError } from '../../base/errors.ts';
import type { Data } from '../../events/payload.ts';
import type { Media } from '../../kodi/player/media.ts';
import { fail, integer, parsed, reference, type Schema, text } from '../../parsing/schema.ts';
import type { Api } from '../api.ts';
import { read } from '../requests.ts';
import type { Route } from './route.ts';
import { accepted } from './triggers.ts';

const count = integer(0, 2 ** 31 - 1);
const shortText = parsed('text', (typed) =>
  typed.length <= 1000 ? typed : fail('this is limited to 1000 characters.'),
);
const POSITION = 'Its place in the queue, from 0.';

function required<T>(data: Data, name: string, schema: Schema<T>): T {
  const value = read(name, schema, data[name]);
  if (value === undefined) throw new RequestError(400, `${name} is missing`);
  return value;
}

export function mediaRoutes(api: Api): Route[] {
  function route(
    method: 'GET' | 'POST',
    path: string,
    summary: string,
    fields: Route['fields'],
    work: (media: Media, data: Data) => Promise<unknown>,
  ): Route {
    return {
      methods: [method],
      path,
      summary,
      fields: { ...fields, kodi: 'The Kodi. The default is the first.' },
      trigger: method === 'POST',
      async handle({ data }) {
        const media = api.media(read('kodi', reference('Kodi', api.kodis()), data.kodi));
        const json = await work(media, data).catch((error: unknown) => {
          throw error instanceof RequestError ? error : new RequestError(502, cause(error));
        });
        return method === 'GET' ? { json } : accepted();
      },
    };
  }
  return [
    route('GET', '/api/player', 'What is playing, and the queue.', {}, (media) => media.nowPlaying()),
    route('POST', '/api/player/skip', 'Plays an item of the queue.', { position: POSITION }, (media, data) =>
      media.skipTo(required(data, 'position', count)),
    ),
    route(
      'POST',
      '/api/player/remove',
      'Removes an item from the queue.',
      { position: POSITION, title: 'If given, the item must still have this title.' },
      (media, data) => media.remove(required(data, 'position', count), read('title', text, data.title)),
    ),
    route(
      'POST',
      '/api/player/add',
      'Adds a song to the music queue.',
      { song: 'Its number, from /api/music.' },
      (media, data) => media.add(required(data, 'song', count)),
    ),
    route(
      'GET',
      '/api/music',
      'Searches the music library.',
      { q: 'Words from the title, artist or album.' },
      (media, data) => media.search(required(data, 'q', shortText)),
    ),
    route('POST', '/api/text', "Types into Kodi's open keyboard, and confirms.", { text: 'The text.' }, (media, data) =>
      media.type(required(data, 'text', shortText)),
    ),
  ];
}
