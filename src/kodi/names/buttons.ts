import { words } from '../../base/values.ts';

/** The names of map R1. Kodi 20 lacks `favorites` and `last`. */
export const REMOTE_BUTTONS = words(`
  up down left right select back menu info display title start power play pause stop record reverse forward skipplus
  skipminus eject volumeplus volumeminus mute channelplus channelminus pageplus pageminus zero one two three four five
  six seven eight nine star hash clear enter red green yellow blue teletext subtitle language playlist mytv mymusic
  mypictures myvideo livetv liveradio recordedtv guide epgsearch contentsmenu rootmenu topmenu dvdmenu print xbox
  favorites last
`);

/** The names of map XG. */
export const GAMEPAD_BUTTONS = words(`
  a b x y black white start back dpadup dpaddown dpadleft dpadright lefttrigger leftanalogtrigger leftthumbbutton
  leftthumbstick leftthumbstickup leftthumbstickdown leftthumbstickleft leftthumbstickright righttrigger
  rightanalogtrigger rightthumbbutton rightthumbstick rightthumbstickup rightthumbstickdown rightthumbstickleft
  rightthumbstickright
`);

const SAME_CODE = new Map([
  ['pageplus', 'channelplus'],
  ['pageminus', 'channelminus'],
  ['xbox', 'display'],
]);

/** Kodi binds codes and not names, so a keymap entry for one spelling applies to the others. */
export function canonicalButton(name: string): string {
  const lower = name.toLowerCase();
  return SAME_CODE.get(lower) ?? lower;
}
