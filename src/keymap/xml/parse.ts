import { createRequire } from 'node:module';
import { cause } from '../../base/errors.ts';
import { errorAt, type Place, type Problem } from '../../parsing/problem.ts';
import { OFFSET, repairXml, XmlError } from './repair.ts';

export interface Element {
  /** In lower case, as are the names of attributes. */
  name: string;
  typed: string;
  attributes: Record<string, string | undefined>;
  /** Trimmed. */
  text: string;
  children: Element[];
  at: Place;
}

interface Parsed {
  '#name': string;
  $: Record<string, string>;
  _?: string;
  $$?: Parsed[];
}

function placesIn(source: string, file: string): (offset: number) => Place {
  const starts = [0];
  for (let at = source.indexOf('\n'); at >= 0; at = source.indexOf('\n', at + 1)) starts.push(at + 1);
  return (offset) => {
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((starts[middle] as number) <= offset) low = middle;
      else high = middle - 1;
    }
    return { file, line: low + 1, column: offset - (starts[low] as number) + 1 };
  };
}

function parseStrict(xml: string): Parsed {
  const { Parser }: typeof import('xml2js') = createRequire(import.meta.url)('xml2js');
  const options = { explicitRoot: false, explicitChildren: true, preserveChildrenOrder: true, explicitCharkey: true };
  let outcome: [Error | null, Parsed] | undefined;
  new Parser(options).parseString(xml, (error, root) => {
    outcome ??= [error, root];
  });
  if (!outcome || outcome[0]) throw outcome?.[0] ?? new Error('the document is cut short');
  return outcome[1];
}

/** Reads XML as Kodi does, into elements that know their order and their place. */
export function parseXml(source: string, file: string): { root: Element } | { problem: Problem } {
  const placeAt = placesIn(source, file);
  const toElement = (node: Parsed): Element => ({
    name: node['#name'].toLowerCase(),
    typed: node['#name'],
    attributes: node.$,
    text: node._?.trim() ?? '',
    children: node.$$?.map(toElement) ?? [],
    at: placeAt(Number(node.$[OFFSET])),
  });
  try {
    return { root: toElement(parseStrict(repairXml(source))) };
  } catch (error) {
    if (error instanceof XmlError) {
      const since = error.openedAt === undefined ? '' : ` from line ${placeAt(error.openedAt).line}.`;
      return { problem: errorAt(placeAt(error.offset), error.message + since) };
    }
    const [why, line = 'Line: 0'] = cause(error).split('\n');
    return { problem: errorAt({ file, line: Number(line.slice(6)) + 1, column: 1 }, `this is not valid XML: ${why}.`) };
  }
}
