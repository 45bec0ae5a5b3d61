import { FORMER_WINDOW_IDS, WINDOW_IDS } from './window-ids.ts';

const HOME = 10000;
const VIDEO = 12005;
const VISUALISATION = 12006;
const VIDEO_MENU = 12902;
const TIME_SEEK = 12905;
const LIVE_TV = { playing: 10800, preview: 10802, input: 10804 };
const RADIO = { playing: 10801, preview: 10803, input: 10805 };
/** An add-on's window gets any free id in this range, and the first stands for them all. */
const ADDON = { first: 14000, last: 14099 };

export const WINDOW_NAMES: readonly string[] = [...WINDOW_IDS.keys()];

/** The id for a window tag of a keymap. `global` is no window. A number under 10000 counts from the home window. */
export function windowId(tag: string): number | undefined {
  const name = tag
    .toLowerCase()
    .replace(/\.xml$/, '')
    .replace(/^(window)?(my)?/, '');
  if (!/^\d{1,9}$/.test(name)) return WINDOW_IDS.get(name) ?? FORMER_WINDOW_IDS.get(name);
  return Number(name) < HOME ? HOME + Number(name) : Number(name);
}

/** Undefined for the windows of skins and add-ons, which have only numbers. */
export const windowName = (id: number): string | undefined => WINDOW_NAMES.find((name) => WINDOW_IDS.get(name) === id);

const FALLBACKS = new Map([
  [LIVE_TV.input, LIVE_TV.playing],
  [LIVE_TV.preview, LIVE_TV.playing],
  [LIVE_TV.playing, VIDEO],
  [RADIO.input, RADIO.playing],
  [RADIO.preview, RADIO.playing],
  [RADIO.playing, VISUALISATION],
]);

/** The window whose bindings apply next, before the global ones. It may have a fallback of its own. */
export function windowFallback(id: number): number | undefined {
  return id > ADDON.first && id <= ADDON.last ? ADDON.first : FALLBACKS.get(id);
}

export interface VirtualWindow {
  id: number;
  /** The id that `GUI.GetProperties` reports meanwhile. */
  over: number;
  /** For `XBMC.GetInfoBooleans`. */
  condition: string;
}

const ON_CHANNEL = '[PVR.IsPlayingTV | PVR.IsPlayingRadio]';
const TYPING_TIME = '!String.IsEmpty(Player.SeekNumeric)';

const channelWindows = (ids: typeof LIVE_TV, over: number): VirtualWindow[] => [
  { id: ids.input, over, condition: `${ON_CHANNEL} + !String.IsEmpty(PVR.ChannelNumberInput)` },
  { id: ids.preview, over, condition: `${ON_CHANNEL} + Player.ChannelPreviewActive` },
  { id: ids.playing, over, condition: ON_CHANNEL },
];

/** Windows that exist only in keymaps. Of those over the current window, the first whose condition holds applies. */
export const VIRTUAL_WINDOWS: readonly VirtualWindow[] = [
  ...channelWindows(LIVE_TV, VIDEO),
  // Kodi has no boolean for "in a menu". HasMenu holds for the whole disc, so this goes by seeking being off as well.
  { id: VIDEO_MENU, over: VIDEO, condition: 'VideoPlayer.HasMenu + !Player.SeekEnabled' },
  { id: TIME_SEEK, over: VIDEO, condition: TYPING_TIME },
  ...channelWindows(RADIO, VISUALISATION),
  { id: TIME_SEEK, over: VISUALISATION, condition: TYPING_TIME },
];
