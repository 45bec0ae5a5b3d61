export interface Key {
  /** `KEY_OK`, `button1`, `axis2-`. */
  key: string;
  /** A lircd remote, a gamepad's name, or else the device's name. */
  remote: string;
  /** A second name that keymaps may use, such as `hat1up` for `axis8-`. */
  alias?: string | undefined;
  /** The Kodi button that the key already is, when it comes from an EventServer client. */
  button?: { map: string; name: string } | undefined;
}

export interface KeyDown extends Key {
  phase: 'down';
  /**
   * How many ms after a frame the key may be taken as still held. 0 (IR) repeats only on frames. A finite time (CEC)
   * lets the bridge pace repeats between slow frames. EXACT is for sources that report every release.
   */
  trust: number;
  /** How far a stick is pushed, from 0 to 1. It sets the pace of repeats. */
  strength?: number;
}

/** A frame, or a move of a stick, which shows that the key is still held. It is no order to act again. */
export interface KeyRepeat extends Key {
  phase: 'repeat';
  strength?: number;
}

export interface KeyUp extends Key {
  phase: 'up';
  /** `release`: the key was held until now. `silence`: it ended at its last frame. `lost`: the device went away. */
  cause: 'release' | 'silence' | 'lost';
}

/** Every source gives one down, any number of repeats, then exactly one up. */
export type KeyEvent = KeyDown | KeyRepeat | KeyUp;

export const EXACT = Number.POSITIVE_INFINITY;
