// The keys of Kodi's button map KB, and where a US keyboard has them.
import { words } from '../../base/values.ts';

export interface KeyboardKey {
  name: string;
  /** Its number in `<key id="…">`, less 0xF000. */
  code: number;
  /** What it types. */
  text?: string | undefined;
}

/** The kernel's name, Kodi's name and the character, and then those two with Shift. */
const PRINTING = `1 one 1 exclaim !  2 two 2 at @  3 three 3 hash #  4 four 4 dollar $  5 five 5 percent %  6 six 6 caret ^
  7 seven 7 ampersand &  8 eight 8 asterisk *  9 nine 9 leftbracket (  0 zero 0 rightbracket )  MINUS minus - underline _
  EQUAL equals = plus +  LEFTBRACE opensquarebracket [ openbrace {  RIGHTBRACE closesquarebracket ] closebrace }
  SEMICOLON semicolon ; colon :  APOSTROPHE quote ' doublequote "  GRAVE leftquote \` tilde ~  BACKSLASH backslash \\ pipe |
  COMMA comma , lessthan <  DOT period . greaterthan >  SLASH forwardslash / questionmark ?`;

/** In the order of Kodi's codes, where `@N` jumps to N. The kernel's name follows `=` where it differs, and then the text. */
const OTHERS = `@08 backspace tab @0d return=ENTER @1b escape=ESC
  @61 numpaddivide=KPSLASH=/ numpadtimes=KPASTERISK=* numpadminus=KPMINUS=- numpadplus=KPPLUS=+ enter=KPENTER
  numpadperiod=KPDOT=. @70 numpadzero=KP0=0 numpadone=KP1=1 numpadtwo=KP2=2 numpadthree=KP3=3 numpadfour=KP4=4
  numpadfive=KP5=5 numpadsix=KP6=6 numpadseven=KP7=7 numpadeight=KP8=8 numpadnine=KP9=9
  @80 up down left right pageup pagedown insert delete home end @90 f1 f2 f3 f4 f5 f6 f7 f8 f9 f10 f11 f12 f13 f14 f15
  @b0 browser_back=BACK browser_forward=FORWARD browser_refresh=REFRESH @b4 browser_search=SEARCH
  browser_favorites=BOOKMARKS browser_home=HOMEPAGE volume_mute=MUTE volume_down=VOLUMEDOWN volume_up=VOLUMEUP
  next_track=NEXTSONG prev_track=PREVIOUSSONG stop=STOPCD play_pause=PLAYPAUSE launch_mail=MAIL @c4 rewind fastforward record
  @d0 leftctrl rightctrl leftshift rightshift leftalt @d6 leftwindows=LEFTMETA rightwindows=RIGHTMETA menu=COMPOSE capslock
  numlock printscreen=SYSRQ scrolllock pause power sleep`;

const plain = new Map<string, KeyboardKey>([['KEY_SPACE', { name: 'space', code: 0x20, text: ' ' }]]);
const shifted = new Map<string, KeyboardKey>();
const printing = (name: string, text: string) => ({ name, text, code: text.toUpperCase().charCodeAt(0) });

for (const letter of 'abcdefghijklmnopqrstuvwxyz') {
  plain.set(`KEY_${letter.toUpperCase()}`, printing(letter, letter));
  shifted.set(`KEY_${letter.toUpperCase()}`, printing(letter, letter.toUpperCase()));
}
for (const row of PRINTING.split(/\s{2,}/)) {
  const [key, name = '', text = '', upperName = '', upperText = ''] = row.split(' ');
  plain.set(`KEY_${key}`, printing(name, text));
  shifted.set(`KEY_${key}`, printing(upperName, upperText));
}
let next = 0;
for (const word of words(OTHERS)) {
  const [name = '', key = name.toUpperCase(), text] = word.split('=');
  if (word.startsWith('@')) next = Number.parseInt(word.slice(1), 16);
  else plain.set(`KEY_${key}`, { name, code: next++, text });
}

/** What Kodi makes of a key that has this name in the kernel. */
export const keyboardKey = (key: string, shift = false) => (shift ? shifted.get(key) : undefined) ?? plain.get(key);
export const keyboardKeyWithCode = (code: number) =>
  [...plain.values(), ...shifted.values()].find((key) => key.code === code);

/** No map of Kodi's: a button of this one is a character to type, which the EventServer takes by its number. */
export const TEXT_MAP = 'text';
