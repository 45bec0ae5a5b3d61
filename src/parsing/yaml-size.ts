import type { Lexer } from 'yaml';

export const MAX_DEPTH = 32;
export const TOO_DEEP = `this is nested more than ${MAX_DEPTH} levels deep.`;
/** The parser needs some hundred bytes for each. A keymap of 10,000 bindings has 70,000. */
const MAX_TOKENS = 500_000;
/** A smaller file cannot cost much, whatever is in it. */
const HARMLESS = 16 * 1024;

/** Finds, in constant memory, a file that would cost the parser too much. Gives where and why. */
export function oversize(source: string, lexer: Lexer): [offset: number, message: string] | undefined {
  let [offset, tokens, brackets, dashes] = [0, 0, 0, 0];
  for (const token of source.length > HARMLESS ? lexer.lex(source) : []) {
    if (token === '[' || token === '{') brackets++;
    else if (token === ']' || token === '}') brackets = Math.max(brackets - 1, 0);
    else if (token === '-' || token === '?') dashes++;
    else if (token === '\n') dashes = 0;
    if (brackets + dashes > MAX_DEPTH) return [offset, TOO_DEEP];
    if (++tokens > MAX_TOKENS) return [offset, `this file has more than ${MAX_TOKENS} YAML tokens. Split it.`];
    // The lexer's own markers are control characters that are not in the source.
    if (token >= '\t' && token !== '\x18' && token !== '\x1f') offset += token.length;
  }
  return undefined;
}
