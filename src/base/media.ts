// What the web page may see and do of a Kodi's player. The HTTP routes give these shapes.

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
