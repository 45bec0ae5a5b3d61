// Fits a toast's text to the place that shows it.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const PICTOGRAPH = String.raw`(?![\0-\u22ff])\p{Extended_Pictographic}[\p{EMod}\u{e0020}-\u{e007f}]*`;
const EMOJI = String.raw`\p{RI}{2}|${PICTOGRAPH}(?:\u200d${PICTOGRAPH})*`;
/** These only choose how the character before them is drawn. */
const STYLES = /\ufe0e|\ufe0f|\u20e3/g;

let emojiNames: Map<string, string> | undefined;

function nameOf(emoji: string): string {
  if (!emojiNames) {
    const file = createRequire(import.meta.url).resolve('unicode-emoji-json/data-by-emoji.json');
    const known = Object.entries<{ name: string }>(JSON.parse(readFileSync(file, 'utf8')));
    emojiNames = new Map(known.map(([key, { name }]) => [key.replace(STYLES, ''), name]));
  }
  return emojiNames.get(emoji.replace(/\p{EMod}/gu, '')) ?? emojiNames.get(emoji) ?? '';
}

/** Kodi's fonts draw a box for an emoji, so each becomes its name. One of several in a row is enough. */
export function withoutEmoji(text: string): string {
  if (!/\u20e3|\ufe0e|\ufe0f|[\u2300-\udfff]/.test(text)) return text;
  const run = new RegExp(`(${EMOJI})\\1*`, 'gu');
  return text.replace(STYLES, '').replace(run, (whole, emoji: string) => {
    const name = nameOf(emoji);
    // Signs such as a star are no emoji, and the fonts have them.
    return name ? `(${name})` : whole.replace(/[\u{10000}-\u{10ffff}]/gu, '');
  });
}

/** In average letters. It errs on the wide side, as the font is not known. */
export function widthOf(text: string): number {
  const count = (pattern: RegExp) => text.match(pattern)?.length ?? 0;
  return text.length + count(/[A-Z&]/g) * 0.3 + count(/[mwMW@%\u2e80-\uffff]/g) * 0.8 + count(/[\u0370-\u052f]/g) * 0.2;
}

export const linesOf = (text: string) => text.split(/\r\n|[\n\r\u2028\u2029]/).filter((line) => line.trim() !== '');

/** Breaks lines at spaces, and inside a word only when that is too long by itself. */
export function wrap(text: string, width: number): string[] {
  return linesOf(text).flatMap((long) => {
    const lines = [''];
    for (const word of long.split(/[ \t]+/).filter(Boolean)) {
      const pieces = widthOf(word) > width ? [...word] : [word];
      for (const [index, piece] of pieces.entries()) {
        const last = lines.pop() ?? '';
        const joined = last && index === 0 ? `${last} ${piece}` : last + piece;
        lines.push(...(widthOf(joined) <= width ? [joined] : [last, piece]));
      }
    }
    return lines;
  });
}

/** The time that it takes to read a line. */
const PER_LINE = 1500;

/** Cuts lines into pages, which share `duration` but never go by too fast to read. */
export function inPages(lines: string[], perPage: number, duration: number): { pages: string[][]; each: number } {
  const count = Math.max(Math.ceil(lines.length / perPage), 1);
  const pages = Array.from({ length: count }, (_, page) => lines.slice(page * perPage, (page + 1) * perPage));
  return { pages, each: count === 1 ? duration : Math.ceil(Math.max(duration / count, perPage * PER_LINE)) };
}
