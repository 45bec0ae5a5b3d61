// The syntax of Kodi's built-ins: Name(argument,"quoted, argument").
import { plainLabel } from '../kodi/plain-label.ts';
import { hasFields, isUrl, render, renderUrl } from './template.ts';

export interface Builtin {
  name: string;
  /** As typed, quotes included. Undefined for an action with no brackets. */
  args: string[] | undefined;
}

/** Splits as Kodi does. Undefined when a bracket or a quote is left open, or text follows the last bracket. */
export function parseBuiltin(text: string): Builtin | undefined {
  const open = text.indexOf('(');
  if (open < 0) return text.includes(')') ? undefined : { name: text.trim(), args: undefined };
  const end = text.trimEnd().length - 1;
  if (text[end] !== ')') return undefined;
  const args: string[] = [];
  let start = open + 1;
  let depth = 0;
  let quoted = false;
  for (let i = start; i < end; i++) {
    const c = text[i];
    if (c === '\\' && /["\\]/.test(text.charAt(i + 1))) i++;
    else if (c === '"') quoted = !quoted;
    else if (quoted) continue;
    else if (c === '(') depth++;
    else if (c === ')') depth = Math.max(depth - 1, 0);
    else if (c === ',' && depth === 0) {
      args.push(text.slice(start, i));
      start = i + 1;
    }
  }
  return quoted || depth > 0
    ? undefined
    : { name: text.slice(0, open).trim(), args: [...args, text.slice(start, end)] };
}

const quote = (text: string) => (/^[\w.:/@+%-]+$/.test(text) ? text : `"${text.replace(/["\\]/g, '\\$&')}"`);
const unquote = (arg: string) => (/^".*"$/s.test(arg) ? arg.slice(1, -1).replace(/\\(["\\])/g, '$1') : arg);

/** The argument of these built-ins, counted from 0, is a built-in that Kodi parses again later. */
const NESTED_COMMAND: Record<string, number> = { alarmclock: 1 };

function nameValue(value: string): string {
  if (/^\w*$/.test(value)) return value;
  throw new Error(`"${value}" cannot be part of an action's name`);
}

/** Fills the fields of an action, so that a value is never syntax: `a,b)` stays within one argument. */
export function renderBuiltin(template: string, data: unknown): string {
  if (!hasFields(template)) return template;
  const builtin = parseBuiltin(template);
  if (!builtin) throw new Error(`"${template}" has a bracket or a quote left open`);
  const name = render(builtin.name, data, nameValue);
  const isLabel = name.toLowerCase() === 'notification';
  // Kodi expands $INFO[…] in the arguments of many built-ins, but [B] only in what it draws.
  const protect = (value: string) => (isLabel || value.includes('$') ? plainLabel(value) : value.replaceAll('\0', ''));
  const args = builtin.args?.map((typed, index) => {
    if (!hasFields(typed)) return typed;
    const arg = unquote(typed.trim());
    if (NESTED_COMMAND[name.toLowerCase()] === index) return quote(renderBuiltin(arg, data));
    return quote(isUrl(arg) ? renderUrl(arg, data, protect) : render(arg, data, protect));
  });
  return args ? `${name}(${args.join(',')})` : name;
}
