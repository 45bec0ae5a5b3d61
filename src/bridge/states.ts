import type { States } from '../config/events.ts';
import { PLAYBACK_STATES } from '../kodi/playback.ts';

/** Every state that an event can name. */
export function knownStates(kodis: readonly string[]): States {
  return new Map(
    kodis.flatMap((name): [string, readonly string[]][] => [
      [`kodi.${name}.online`, ['true', 'false']],
      [`kodi.${name}.playback`, PLAYBACK_STATES],
    ]),
  );
}
