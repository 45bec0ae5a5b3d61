// The history as the household reads it.
import type { History, ToastEntry } from '../../api/status.ts';
import { keyLabel, nameLabel, stepsLabel } from '../../editor/labels.ts';
import { partLabel, remoteLabel, whySkipped } from '../shared/wording.ts';

type Entry = History['entries'][number];

export interface Line extends Pick<Entry, 'id' | 'time' | 'count' | 'type'> {
  heading: string;
  /** Always shown. */
  notes: string[];
  /** One tap away. */
  details: string[];
  picture?: string | null;
}

/** A message comes this long after its event at most, as it waits for its picture. */
const SAME_RING = 30_000;
const GESTURES: Record<string, string> = { hold: ', held,', double: ', twice,', release: ', let go,' };
const FATES = {
  waiting: 'Waiting for Kodi',
  shown: 'Shown',
  replaced: 'Replaced by a later message',
  dismissed: 'Taken back before it could show',
  expired: 'Not shown, as it had waited too long',
  refused: 'Not shown, as Kodi refused it or too many were waiting',
};

/** The Kodis are named only where they differ. */
function fatesOf({ fates }: ToastEntry): string[] {
  const kinds = [...new Set(Object.values(fates))];
  return kinds.length === 1
    ? kinds.map((fate) => `${FATES[fate]}.`)
    : Object.entries(fates).map(([kodi, fate]) => `${nameLabel(kodi)}: ${FATES[fate]}.`);
}

function wordsFor(entry: Entry): Pick<Line, 'heading' | 'notes' | 'details' | 'picture'> {
  switch (entry.type) {
    case 'key': {
      const { key, acts_as = key, gesture, steps, device, remote, binding, hint = '' } = entry;
      const file = binding?.split('/').at(-1);
      const isUsual = /^(default\.yaml:|the page$|Kodi's own keys$)/.test(file ?? '');
      const did = steps === null ? 'It does nothing yet. Under Keys, you can choose what it does.' : stepsLabel(steps);
      const from = [gesture, remote === device ? device : `${remote} on ${device}`, file].filter(Boolean).join(' · ');
      return {
        heading: `${keyLabel(acts_as)}${GESTURES[gesture] ?? ''} on ${remoteLabel(entry)}`,
        notes: isUsual ? [] : [did],
        details: [`${key} → ${steps ?? 'not mapped'}`, from, hint],
      };
    }
    case 'event': {
      const notes = entry.outcome === 'fired' ? [] : [whySkipped(entry.outcome)];
      return { heading: nameLabel(entry.name), notes, details: [`Event ${entry.name}: ${entry.steps}`] };
    }
    case 'toast': {
      const { title, message, event, fates, problem = '', picture } = entry;
      const isShown = Object.values(fates).every((fate) => fate === 'shown');
      return {
        heading: title || (event ? nameLabel(event) : 'Message'),
        notes: [message, ...(isShown ? [] : fatesOf(entry)), problem],
        details: [...(isShown ? fatesOf(entry) : []), event ? `From the event ${event}.` : 'It came from no event.'],
        picture,
      };
    }
    case 'link': {
      const heading = `${partLabel(entry.name)} ${entry.state === 'up' ? 'is back' : 'is not connected'}`;
      return { heading, notes: [], details: [entry.detail] };
    }
  }
}

/** The events whose message has a row already. */
function toldByMessages(entries: Entry[]): Set<Entry> {
  const told = new Set<Entry>();
  for (const toast of entries) {
    if (toast.type !== 'toast') continue;
    const gap = ({ time }: Entry) => Math.abs(Date.parse(time) - Date.parse(toast.time));
    const [nearest] = entries
      .filter((one) => one.type === 'event' && one.outcome === 'fired' && one.name === toast.event && !told.has(one))
      .sort((a, b) => gap(a) - gap(b));
    if (nearest && gap(nearest) < SAME_RING) told.add(nearest);
  }
  return told;
}

/** `entries` have the latest first. A connection is news when it goes, and when it comes back. */
export function linesOf(entries: Entry[]): Line[] {
  const told = toldByMessages(entries);
  function isNews(entry: Entry, index: number): boolean {
    if (entry.type !== 'link') return !told.has(entry);
    const before = entries
      .slice(index + 1)
      .find((one) => one.type === 'link' && one.name === entry.name && one.kind === entry.kind);
    return (entry.state === 'down') !== (before?.type === 'link' && before.state === 'down');
  }
  return entries.filter(isNews).map((entry) => {
    const [{ id, time, count, type }, words] = [entry, wordsFor(entry)];
    return {
      id,
      time,
      count,
      type,
      ...words,
      notes: words.notes.filter(Boolean),
      details: words.details.filter(Boolean),
    };
  });
}
