// MQTT topic filters, with their wildcards + and #.

export function checkFilter(filter: string): string {
  const levels = filter.split('/');
  const fits = (level: string, index: number) =>
    !/[+#\0]/.test(level) || level === '+' || (level === '#' && index === levels.length - 1);
  if (filter !== '' && filter.length <= 512 && levels.every(fits)) return filter;
  throw new Error(`"${filter}" is not a topic. + stands for one whole level, and # for all the rest.`);
}

export function topicMatches(filter: string, topic: string): boolean {
  if (filter === topic) return true;
  if (!/[+#]/.test(filter) || (topic.startsWith('$') && !filter.startsWith('$'))) return false;
  const [wanted, levels] = [filter.split('/'), topic.split('/')];
  const fixed = wanted.at(-1) === '#' ? wanted.slice(0, -1) : wanted;
  const fitsLength = fixed === wanted ? levels.length === fixed.length : levels.length >= fixed.length;
  return fitsLength && fixed.every((level, index) => level === '+' || level === levels[index]);
}

/** A filter that covers both, if some topic matches both. */
function union(a: string, b: string): string | undefined {
  if (a.startsWith('$') !== b.startsWith('$')) return undefined;
  const [left, right] = [a.split('/'), b.split('/')];
  const levels: string[] = [];
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const [x, y] = [left[index], right[index]];
    if (x === '#' || y === '#') return [...levels, '#'].join('/');
    if (x === undefined || y === undefined || (x !== y && x !== '+' && y !== '+')) return undefined;
    levels.push(x === y ? x : '+');
  }
  return levels.join('/');
}

/** Filters that cover the same topics and do not overlap. A broker may send one copy for each filter that matches. */
export function withoutOverlap(filters: Iterable<string>): string[] {
  const kept: string[] = [];
  for (let filter of filters) {
    for (let index = 0; index < kept.length; index++) {
      const both = union(filter, kept[index] as string);
      if (both === undefined) continue;
      filter = both;
      kept.splice(index, 1);
      index = -1;
    }
    kept.push(filter);
  }
  return kept;
}
