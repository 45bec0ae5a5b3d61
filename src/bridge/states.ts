import { BROADCAST, CEC_DEVICES, CEC_FIELDS } from '../base/room.ts';
import type { States } from '../config/events.ts';
import { PLAYBACK_STATES } from '../kodi/playback.ts';

const FLAG = ['true', 'false'];

/** Every state that an event can name. */
export function knownStates(kodis: readonly string[]): States {
  const states = new Map<string, readonly string[] | undefined>([['cec.active_source', undefined]]);
  for (const name of kodis) states.set(`kodi.${name}.online`, FLAG).set(`kodi.${name}.playback`, PLAYBACK_STATES);
  for (const device of CEC_DEVICES.slice(0, BROADCAST)) {
    for (const field of CEC_FIELDS) states.set(`cec.${device}.${field}`, undefined);
    states.set(`cec.${device}.power`, ['on', 'standby']).set(`cec.${device}.muted`, FLAG);
  }
  return states;
}
