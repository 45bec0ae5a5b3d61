// What the web page may see and do of a Kodi's player. The HTTP routes give these shapes.
import { RequestError } from '../../base/errors.ts';
import { listAt, valueAt } from '../../base/values.ts';
import type { Kodi } from '../kodi.ts';
import { activePlayer } from './playback.ts';
import { followPlaylists } from './playlists.ts';

export interface Track {
  title: string;
  artist: string;
}

export interface NowPlaying {
  playing: (Track & { paused: boolean; seconds: number; total_seconds: number }) | null;
  /** The playing item's neighbourhood in the queue. */
  queue: (Track & { position: number; current: boolean })[];
  queue_length: number;
}

export type Song = Track & { song: number; album: string };

export interface Media {
  nowPlaying(): Promise<NowPlaying>;
  search(words: string): Promise<Song[]>;
  add(song: number): Promise<void>;
  skipTo(position: number): Promise<void>;
  /** With `title`, refuses when the queue has moved and another item is there now. */
  remove(position: number, title: string | undefined): Promise<void>;
  type(text: string): Promise<void>;
}

const MAX_QUEUE = 200;
const MAX_RESULTS = 50;
const MUSIC = 0;

const textAt = (item: unknown, path: string) => [valueAt(item, path) ?? ''].flat().join(', ');
const trackOf = (item: unknown): Track => ({
  title: textAt(item, 'title') || textAt(item, 'label'),
  artist: textAt(item, 'artist'),
});
const queuedTrack = (item: unknown, position: number): Track => {
  const { title, artist } = trackOf(item);
  return { title: title || `Item ${position + 1}`, artist };
};
const secondsOf = (time: unknown) =>
  ['hours', 'minutes', 'seconds'].reduce((sum, unit) => sum * 60 + (Number(valueAt(time, unit)) || 0), 0);

/** The player, queue and music library of one Kodi. With nothing playing, the queue is the one for music. */
export function mediaOf(kodi: Kodi): Media {
  const properties = ['title', 'artist'];
  const playlists = followPlaylists(kodi);

  async function player() {
    const playerid = await activePlayer(kodi);
    const wanted = ['speed', 'time', 'totaltime', 'playlistid', 'position', 'shuffled'];
    const state =
      playerid === undefined ? undefined : await kodi.call('Player.GetProperties', { playerid, properties: wanted });
    const playlistid = Math.max(Number(valueAt(state, 'playlistid') ?? MUSIC), MUSIC);
    const itemsFrom = (start: number, count: number) =>
      playlists.read(playlistid, start, count, valueAt(state, 'shuffled') === true);
    return { playerid, state, playlistid, position: Number(valueAt(state, 'position') ?? -1), itemsFrom };
  }

  return {
    async nowPlaying() {
      const { playerid, state, position, itemsFrom } = await player();
      const item =
        playerid === undefined
          ? undefined
          : valueAt(await kodi.call('Player.GetItem', { playerid, properties }), 'item');
      const start = Math.max(position - 5, 0);
      const { items, total } = await itemsFrom(start, MAX_QUEUE);
      const progress = {
        seconds: secondsOf(valueAt(state, 'time')),
        total_seconds: secondsOf(valueAt(state, 'totaltime')),
      };
      return {
        playing: item ? { ...trackOf(item), paused: valueAt(state, 'speed') === 0, ...progress } : null,
        queue: items.map((queued, index) => ({
          ...queuedTrack(start + index === position ? (item ?? queued) : queued, start + index),
          position: start + index,
          current: start + index === position,
        })),
        queue_length: total,
      };
    },
    async search(words) {
      const anywhere = (value: string) => ({
        or: ['title', 'artist', 'album'].map((field) => ({ field, operator: 'contains', value })),
      });
      const filter = { and: words.trim().split(/\s+/).slice(0, 8).map(anywhere) };
      const request = {
        properties: [...properties, 'album'],
        filter,
        sort: { method: 'title' },
        limits: { end: MAX_RESULTS },
      };
      const songs = listAt(await kodi.call('AudioLibrary.GetSongs', request), 'songs');
      return songs.map((song) => ({
        ...trackOf(song),
        song: Number(valueAt(song, 'songid')),
        album: textAt(song, 'album'),
      }));
    },
    async add(songid) {
      await kodi.call('Playlist.Add', { playlistid: MUSIC, item: { songid } });
      playlists.changed();
    },
    async skipTo(position) {
      const { playlistid } = await player();
      await kodi.call('Player.Open', { item: { playlistid, position } });
    },
    async remove(position, title) {
      const { playlistid, itemsFrom } = await player();
      const { items } = await itemsFrom(position, 1);
      if (items.length === 0 || (title !== undefined && title !== queuedTrack(items[0], position).title))
        throw new RequestError(409, 'the queue has changed');
      await kodi.call('Playlist.Remove', { playlistid, position });
      playlists.changed();
    },
    async type(text) {
      await kodi.settled();
      await kodi.call('Input.SendText', { text, done: true });
    },
  };
}
