// Kodi's XML parser forgives much that xml2js rejects. This rewrites such a file as strict XML, line for line.
const MAX_XML_DEPTH = 32;
const MAX_ATTRIBUTES = 32;
/** Added to every element: where it began in the original text. */
export const OFFSET = 'at--';

export class XmlError extends Error {
  readonly offset: number;
  /** Where the element that this is about was opened. */
  readonly openedAt: number | undefined;
  constructor(message: string, offset: number, openedAt?: number) {
    super(message);
    this.offset = offset;
    this.openedAt = openedAt;
  }
}

const TAG = /<(\/?)([^\s<>/]*)/y;
const ATTRIBUTE = /\s*([A-Za-z_][\w.:-]*)\s*=\s*(?:"([^"<]*)"|'([^'<]*)'|((?:[^\s"'<>/]|\/(?!>))+))/y;
const TAG_END = /\s*(\/?)>/y;
const BARE_AMPERSAND = /&(?!(?:amp|lt|gt|quot|apos|#[1-9]\d{0,4}|#x[1-9a-fA-F][\da-fA-F]{0,3});)/g;
const SKIPPED = [
  ['<!--', '-->', 'comment'],
  ['<?', '?>', 'declaration'],
  ['<![CDATA[', ']]>', 'CDATA section'],
] as const;

const escapeText = (text: string) => text.replace(BARE_AMPERSAND, '&amp;');
const lineEnds = (text: string) => text.replace(/[^\n]+/g, '');

function matchAt(pattern: RegExp, source: string, at: number) {
  pattern.lastIndex = at;
  return pattern.exec(source);
}

/** Throws an XmlError for what Kodi rejects too. Entities are never defined, so nothing can expand. */
export function repairXml(source: string): string {
  const out: string[] = [];
  const open: { name: string; at: number }[] = [];
  let roots = 0;

  function skipMarkup(at: number): number | undefined {
    const [start, end, what] = SKIPPED.find(([opening]) => source.startsWith(opening, at)) ?? [];
    if (start === undefined) return undefined;
    const close = source.indexOf(end, at + start.length);
    if (close < 0) throw new XmlError(`this ${what} is never closed with ${end}.`, at);
    const text = source.slice(at, close + end.length);
    out.push(start === '<![CDATA[' && open.length > 0 ? text : lineEnds(text));
    return close + end.length;
  }

  function skipDoctype(at: number): number {
    const close = source.indexOf('>', at);
    if (close < 0) throw new XmlError('this declaration is never closed with >.', at);
    if (/<!ENTITY/i.test(source.slice(at, close))) throw new XmlError('entities cannot be defined in a keymap.', at);
    out.push(lineEnds(source.slice(at, close)));
    return close + 1;
  }

  function readTag(at: number): number {
    const [head = '', closing, name = ''] = matchAt(TAG, source, at) ?? [];
    if (!/^[A-Za-z][\w.-]{0,99}$/.test(name)) {
      throw new XmlError(
        `<${name.slice(0, 40)}> is not a valid tag: a name starts with a letter. For the sign itself, write &lt;.`,
        at,
      );
    }
    let next = at + head.length;
    const attributes = new Map<string, string>();
    for (let found = matchAt(ATTRIBUTE, source, next); found && !closing; found = matchAt(ATTRIBUTE, source, next)) {
      attributes.set(String(found[1]).toLowerCase().replaceAll(':', '-'), found[2] ?? found[3] ?? found[4] ?? '');
      if (attributes.size > MAX_ATTRIBUTES)
        throw new XmlError(`<${name}> has more than ${MAX_ATTRIBUTES} attributes.`, at);
      next += found[0].length;
    }
    const end = matchAt(TAG_END, source, next);
    if (!end) throw new XmlError(`the tag <${closing}${name} needs a > here, or an attribute like name="value".`, next);
    next += end[0].length;

    if (closing) {
      const opened = open.pop();
      if (!opened) throw new XmlError(`</${name}> closes nothing.`, at);
      if (opened.name.toLowerCase() !== name.toLowerCase()) {
        throw new XmlError(`found </${name}>, but <${opened.name}> is still open`, at, opened.at);
      }
      out.push(`</${opened.name}>`);
    } else {
      if (open.length === 0 && roots++ > 0) throw new XmlError(`<${name}> stands after the end of the document.`, at);
      if (open.length >= MAX_XML_DEPTH)
        throw new XmlError(`this is nested more than ${MAX_XML_DEPTH} levels deep.`, at);
      attributes.set(OFFSET, String(at));
      const quoted = [...attributes].map(
        ([key, value]) => ` ${key}="${escapeText(value).replaceAll('"', '&quot;').replaceAll('\n', ' ')}"`,
      );
      out.push(`<${name}${quoted.join('')}${end[1]}>`);
      if (!end[1]) open.push({ name, at });
    }
    out.push(lineEnds(source.slice(at, next)));
    return next;
  }

  for (let at = 0; at < source.length; ) {
    const found = source.indexOf('<', at);
    const tag = found < 0 ? source.length : found;
    out.push((open.length > 0 ? escapeText : lineEnds)(source.slice(at, tag)));
    if (found < 0) break;
    at = skipMarkup(tag) ?? (source.startsWith('<!', tag) ? skipDoctype(tag) : readTag(tag));
  }
  const unclosed = open.at(-1);
  if (unclosed) throw new XmlError(`<${unclosed.name}> is never closed.`, unclosed.at);
  if (roots === 0) throw new XmlError('this file has no XML elements.', 0);
  return out.join('');
}
