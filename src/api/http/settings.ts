// The routes of the page's forms. All need `settings` and a token in the config.
import type { Data } from '../../events/payload.ts';
import type { Api, SettingsApi } from '../api.ts';
import type { Call, Route } from './route.ts';

type Work = (settings: SettingsApi, data: Data, hangUp: Call['hangUp']) => unknown;

export function settingsRoutes(api: Api): Route[] {
  const handler =
    (work: Work) =>
    async ({ data, hangUp }: Call) => ({ json: await work(await api.settings(), data, hangUp) });
  const get = (path: string, summary: string, work: Work): Route => ({
    methods: ['GET'],
    path: `/api/settings${path}`,
    summary,
    handle: handler(work),
  });
  const post = (path: string, summary: string, fields: Record<string, string>, work: Work): Route => ({
    ...get(path, summary, work),
    methods: ['POST'],
    trigger: true,
    status: 200,
    refusals: [404, 408, 409, 502],
    fields,
  });
  const thenView =
    (work: Work): Work =>
    async (settings, ...call) => {
      await work(settings, ...call);
      return settings.view();
    };

  return [
    get(
      '',
      'The cameras, events, devices, Kodis and broker. These routes need `settings` and a token in the config.',
      (settings) => settings.view(),
    ),
    post(
      '/save',
      "Changes the page's settings, all at once or not at all.",
      {
        changes:
          "A list, each with `section`, `name` and `value`, in the config's syntax. A value of null removes the entry.",
      },
      thenView((settings, { changes }) => settings.save(changes)),
    ),
    post(
      '/undo',
      'Takes the last save back.',
      {},
      thenView((settings) => settings.undo()),
    ),
    post('/try', 'Runs steps that the page could save.', { steps: 'A list of them.' }, (settings, { steps }) =>
      settings.try(steps).then(() => ({})),
    ),
    ...(['cameras', 'kodis', 'devices'] as const).map((what) =>
      post(`/find/${what}`, `The ${what} that could be added.`, {}, async (settings) => ({
        found: await settings.find(what),
      })),
    ),
    post(
      '/try-camera',
      "Gets a camera's picture, and saves nothing.",
      { value: 'Its `host` or `url`, and its login.' },
      (settings, { value }) => settings.tryCamera(value),
    ),
    get('/sensor', 'What has changed on the broker since the search began, the likeliest first.', (settings) =>
      settings.sensors(),
    ),
    post('/sensor', 'Listens to the whole broker for 90 s.', {}, (settings) =>
      settings.searchSensors().then(settings.sensors),
    ),
    post(
      '/learn-ir',
      'Waits up to 30 s for a key of an IR remote, and saves it for `ir` steps.',
      { remote: 'A name for the remote.', key: 'A name for the key.' },
      thenView((settings, { remote, key }, hangUp) =>
        settings.learnIr([remote, key].filter((name) => typeof name === 'string').join(' '), hangUp()),
      ),
    ),
    post('/token', 'The token that the page has given to an event.', { event: 'Its name.' }, (settings, { event }) => ({
      token: settings.tokenOf(typeof event === 'string' ? event : ''),
    })),
  ];
}
