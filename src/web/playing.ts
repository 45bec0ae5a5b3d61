import type { NowPlaying, Song } from '../kodi/player/media.ts';
import { chosenKodi, get, post } from './api.ts';
import { button, byId, element, fill, notice, onSubmit, row } from './dom.ts';

const clockTime = (seconds: number) => new Date(seconds * 1000).toISOString().slice(seconds >= 3600 ? 11 : 14, 19);

function show({ playing, queue }: NowPlaying, otherwise: string): void {
  byId('now-line').textContent = playing ? [playing.title, playing.artist].filter(Boolean).join(' · ') : otherwise;
  if (playing) {
    const { title, artist, paused, seconds, total_seconds } = playing;
    const progress = Object.assign(element('progress', ''), {
      max: total_seconds || 1,
      value: seconds,
      ariaLabel: 'Progress',
    });
    const time = `${clockTime(seconds)} of ${clockTime(total_seconds)}${paused ? ', paused' : ''}`;
    byId('now').replaceChildren(
      element('div', '', title),
      element('div', 'dim', artist),
      progress,
      element('div', 'dim', time),
    );
  } else byId('now').replaceChildren(element('span', 'dim', otherwise));

  fill(byId('queue'), queue, ({ title, artist, position, current }) => {
    const act = (what: string) => () =>
      change(what, { position, title }).then(() => byId('queue-title').focus({ preventScroll: true }));
    // Kodi refuses to remove what it is playing.
    if (!current)
      return row(
        title,
        [artist],
        button('Play', `Play ${title}`, act('skip')),
        button('Remove', `Remove ${title}`, act('remove')),
      );
    return Object.assign(row(title, [artist]), { ariaCurrent: 'true' });
  });
}

export async function refreshPlaying(online = true): Promise<void> {
  const nothing = { playing: null, queue: [], queue_length: 0 };
  const now = online ? await get<NowPlaying>('api/player', { kodi: chosenKodi() }).catch(() => undefined) : undefined;
  show(now ?? nothing, now ? 'Nothing is playing' : 'This Kodi is not connected');
}

async function change(what: string, fields: object, done = ''): Promise<void> {
  await post(`api/player/${what}`, { ...fields, kodi: chosenKodi() }).then(() => done && notice(done), notice);
  await refreshPlaying();
}

async function search(q: string): Promise<void> {
  const songs = await get<Song[]>('api/music', { q, kodi: chosenKodi() });
  const draw = ({ title, artist, album, song }: Song) =>
    row(
      title,
      [[artist, album].filter(Boolean).join(' · ')],
      button('Add', `Add ${title}`, () => change('add', { song }, `Added ${title}`)),
    );
  fill(byId('songs'), songs, draw);
  notice(songs.length === 1 ? '1 song found' : `${songs.length || 'No'} songs found`);
}

export function startPlaying(): void {
  onSubmit(byId('searching'), (q) => search(q).catch(notice));
  // A song's number means another song on another Kodi.
  byId('kodi').addEventListener('change', () => fill(byId('songs'), [], () => new Text()));
}
