// How a picture is offered to Kodi.

/** Marks our pictures in Kodi's texture cache. */
export const PICTURE_MARK = 'kodi-bridge-picture';

export interface Shelved {
  url: string;
  /** Resolves when someone has fetched it. */
  read: Promise<void>;
  remove(): void;
}

/** Offers a picture at a new URL. `facing` is this machine's address as Kodi sees it. */
export type Shelf = (bytes: Buffer, facing: string) => Promise<Shelved>;
