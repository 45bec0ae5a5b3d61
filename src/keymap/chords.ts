// Keys that are held together.
import type { Key } from '../devices/key.ts';
import { keyboardKey } from '../kodi/names/keyboard.ts';
import { fail } from '../parsing/schema.ts';
import type { Match, Source } from './entry.ts';

const MAX_CHORD = 6;
export const MODIFIERS = ['ctrl', 'shift', 'alt', 'meta'];
const OTHER_SPELLINGS = new Map(Object.entries({ control: 'ctrl', super: 'meta', win: 'meta', windows: 'meta' }));

/** `ctrl` for either Ctrl key, and so on. */
export const modifierOf = (name: string) => /^key_(?:left|right)(ctrl|shift|alt|meta)$/i.exec(name)?.[1]?.toLowerCase();
export const modifierNamed = (name: string) => OTHER_SPELLINGS.get(name) ?? MODIFIERS.find((known) => known === name);
const isModifier = (name: string) => (modifierNamed(name) ?? modifierOf(name)) !== undefined;

/** A plus between two names joins them. Any other belongs to a name, as in `axis6++button1`. */
export const chordParts = (text: string) => text.split(/(?<=.)\+(?=[^+])/);

/** What `ctrl+shift+key_p` matches, in lower case: a chord for each key that may come last. None if it is no chord. */
export function readChord(text: string): Match[] {
  const spaced = text.split(/\s+\+\s*|\+\s+/);
  const typed = spaced.length > 1 && spaced.some(isModifier) ? spaced.join('+') : text;
  const parts = chordParts(typed).map((part) => modifierNamed(part) ?? part);
  if (parts.length < 2 || /\s/.test(typed)) return [];
  if (parts.length > MAX_CHORD) fail(`a chord is limited to ${MAX_CHORD} keys.`);
  const lasts = parts.every(isModifier) ? parts : parts.filter((part) => !isModifier(part));
  return lasts.map((last) => ({ type: 'chord', last, held: parts.toSpliced(parts.indexOf(last), 1) }));
}

/** Kodi takes Shift with a sign or an arrow for that key alone. */
export function modifiersOf({ key, held = [] }: Source): string[] {
  const all = MODIFIERS.filter((modifier) => held.some((other) => modifierOf(other.key) === modifier));
  return all.join() === 'shift' && !/^KEY_([A-Z]|F\d+)$/.test(key) ? [] : all;
}

/** What Kodi would make of this key from a keyboard. */
export const asKeyboardKey = ({ key, held = [] }: Source) =>
  keyboardKey(key, held.length > 0 && held.every((other) => modifierOf(other.key) === 'shift'));

/** The held keys that make this chord. Undefined if one is missing, or if a modifier is held that it does not name. */
export function chordKeys(
  wanted: readonly string[],
  source: Source,
  namesOf: (key: Key) => string[],
): Key[] | undefined {
  const { held = [] } = source;
  const found = wanted.flatMap((name) => held.find((key) => namesOf(key).includes(name)) ?? []);
  const isNamed = ({ key }: Key) =>
    !modifierOf(key) || found.some((other) => modifierOf(other.key) === modifierOf(key));
  return found.length === wanted.length && held.every(isNamed) ? found : undefined;
}

/** The key as a keymap would write it, such as `ctrl+shift+KEY_P`. */
export const chordName = ({ key, held = [] }: Source) =>
  held.length === 0 ? key : [...new Set(held.map((other) => modifierOf(other.key) ?? other.key)), key].join('+');
