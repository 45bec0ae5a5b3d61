import { canonicalButton } from '../kodi/names/buttons.ts';
import { windowFallback } from '../kodi/names/windows.ts';
import type { Place } from '../parsing/problem.ts';
import { buttonStep, repeatsByDefault } from '../steps/step.ts';
import { type Binding, type Bound, type ButtonEntry, type Entry, GESTURES, type Layer, type Source } from './entry.ts';
import { buttonId, type Ranked, type Section, sequenceId, spellingOf, type Table } from './table.ts';

const MAX_CACHED = 2000;
const PASSED_ON: Place = { file: 'the EventServer client', line: 0, column: 0 };

/** Where a key is pressed. */
export interface Context {
  /** Innermost first. */
  layers: readonly string[];
  window: number | undefined;
}

/** All that the engine needs to know of a key, worked out once. */
export interface Resolved extends Binding {
  tapRepeats: boolean;
  holdRepeats: boolean;
  beginsSequence: boolean;
}

export interface Keymap {
  /** Undefined for an unmapped key. */
  resolve(source: Source, context: Context): Resolved | undefined;
  /** What these keys in a row are bound to, and whether more keys could extend them. */
  sequence(keys: readonly Source[], context: Context): { bound: Bound | undefined; longer: boolean };
  /** The windows that have an entry for this key. */
  windowsOf(source: Source): readonly number[];
  /** Whether some window or layer has an entry for this key. */
  isBoundAnywhere(source: Source): boolean;
  /** The remotes for which this key is bound, when it is not bound for the one that sent it. */
  otherRemotes(source: Source): string[];
  layer(name: string): Layer | undefined;
}

const isFor = (source: Source) => (ranked: Ranked<Pick<Entry, 'remotes'>>) =>
  ranked.entry.remotes?.matches(source) ?? true;
const namesOf = ({ key, alias }: Source) => (alias ? [key.toLowerCase(), alias.toLowerCase()] : [key.toLowerCase()]);
const isNoop = ({ steps: [step] }: Bound) => step?.kind === 'action' && /^noop$/i.test(step.action);

function withCaptures(binding: Binding, captures: Record<string, string>): Binding {
  const filled = { ...binding };
  for (const gesture of GESTURES) if (binding[gesture]) filled[gesture] = { ...binding[gesture], captures };
  return filled;
}

/** Leaves out the entries of a key whose name differs from this one's only in letter case. */
function isSameKey(table: Table, source: Source) {
  const groups = table.spellings.get(source.key.toLowerCase()) ?? [];
  const others = groups
    .filter(({ remotes, spellings }) => spellings.includes(source.key) && (remotes?.matches(source) ?? true))
    .flatMap(({ spellings }) => spellings.filter((spelling) => spelling !== source.key));
  return ({ entry }: Ranked<Entry | ButtonEntry>) => !others.includes(spellingOf(entry) ?? '');
}

/** The entries of a section that apply to a key, winner first: by file, then a name before a pattern. */
function candidates(table: Table, section: Section, source: Source, button: string | undefined): Ranked<Entry>[] {
  const exact = [...namesOf(source), button].flatMap((id) => (id && section.exact.get(id)) || []);
  const patterns = section.patterns.filter(isFor(source)).flatMap(({ entry, file }) => {
    const captures = entry.match.type === 'pattern' && entry.match.pattern.match(source.key);
    return captures ? [{ entry: { ...entry, binding: withCaptures(entry.binding, captures) }, file }] : [];
  });
  return [...exact.filter(isFor(source)).filter(isSameKey(table, source)), ...patterns].sort((a, b) => b.file - a.file);
}

/** Lays the entries over one another. A YAML entry settles every gesture but a tap that it lacks. */
function merge(sections: Ranked<Entry>[][]): Binding {
  const merged: Binding = {};
  let holdSettled = false;
  let restSettled = false;
  for (const section of sections) {
    const removed = new Set<string>();
    for (const { binding, slot } of section.map(({ entry }) => entry)) {
      if (slot && !binding[slot]) removed.add(slot);
      if (slot && removed.has(slot)) continue;
      // An XML tap above this entry has taken the key, and leaves only Kodi's own long-press look-up open.
      if (!slot && merged.tap) return merged;
      merged.tap ??= binding.tap;
      if (!holdSettled && slot !== 'tap') {
        holdSettled = true;
        merged.hold = slot && binding.hold && isNoop(binding.hold) ? undefined : binding.hold;
        merged.holdTime = binding.holdTime;
      }
      if (!slot && !restSettled) {
        restSettled = true;
        Object.assign(merged, { double: binding.double, release: binding.release, repeat: binding.repeat });
      }
    }
  }
  return merged;
}

/** Look-up order: layers, window, its fallbacks, global, then the built-in map that `builtIn` gives for the source. */
export function createKeymap(table: Table, builtIn: (source: Source) => Bound | undefined): Keymap {
  const resolved = new Map<string, Resolved | undefined>();
  const windows = new Map<string, number[]>();

  function cached<T>(cache: Map<string, T>, id: string, make: () => T): T {
    const known = cache.get(id);
    if (known !== undefined || cache.has(id)) return known as T;
    if (cache.size >= MAX_CACHED) cache.clear();
    const made = make();
    cache.set(id, made);
    return made;
  }
  const idOf = (source: Source) =>
    `${source.device}\n${source.remote}\n${source.key}\n${source.alias}\n${source.kind}\n${source.button?.map} ${source.button?.name}`;

  function sectionsFor({ layers, window }: Context): Section[] {
    const sections = layers.map((name) => table.layerKeys.get(name.toLowerCase()));
    for (let id = window; id !== undefined; id = windowFallback(id)) sections.push(table.windows.get(id));
    return [...sections.filter((section) => section !== undefined), table.global];
  }

  /** What the key does when no keymap binds it: the button that Lircmap.xml or the built-in map makes of it. */
  function baseOf(source: Source): { bound: Bound | undefined; button: string | undefined; file: number } {
    const mapped = table.buttons.get(source.key.toLowerCase())?.filter(isSameKey(table, source)).find(isFor(source));
    const button = mapped?.entry ?? source.button;
    const bound = button
      ? { steps: [buttonStep(button.name, button.map)], at: mapped?.entry.at ?? PASSED_ON }
      : builtIn(source);
    const [step] = bound?.steps ?? [];
    const id =
      step?.kind === 'button'
        ? buttonId(step.map, step.map === 'R1' ? canonicalButton(step.button) : step.button)
        : undefined;
    return { bound, button: id, file: mapped?.file ?? -1 };
  }

  const begins = (section: Section, id: string, source: Source) =>
    section.beginnings.get(id)?.some(isFor(source)) ?? false;

  function resolve(source: Source, context: Context): Resolved | undefined {
    const base = baseOf(source);
    const sections = sectionsFor(context);
    const found = sections.map((section) => candidates(table, section, source, base.button));
    // A later Lircmap.xml takes the key from an earlier YAML file.
    found.push((found.pop() ?? []).filter(({ entry, file }) => entry.slot || file > base.file));
    const binding = merge(found);
    binding.tap ??= base.bound;
    const owner = found.findIndex((entries) => entries.length > 0);
    const beginsSequence = sections
      .slice(0, owner < 0 ? undefined : owner + 1)
      .some((section) => namesOf(source).some((name) => begins(section, name, source)));
    if (!beginsSequence && !GESTURES.some((gesture) => binding[gesture])) return undefined;
    const repeats = (bound: Bound | undefined) => !!bound && (binding.repeat ?? repeatsByDefault(bound.steps));
    return { ...binding, tapRepeats: repeats(binding.tap), holdRepeats: repeats(binding.hold), beginsSequence };
  }

  function hasEntryFor(source: Source) {
    const { button } = baseOf(source);
    return (section: Section) =>
      candidates(table, section, source, button).length > 0 ||
      namesOf(source).some((name) => begins(section, name, source));
  }

  function windowsOf(source: Source): number[] {
    const has = hasEntryFor(source);
    return [...table.windows].filter(([, section]) => has(section)).map(([id]) => id);
  }

  return {
    resolve(source, context) {
      const id = `${idOf(source)}\n${context.window}\n${context.layers.join('\n')}`;
      return cached(resolved, id, () => resolve(source, context));
    },
    sequence(keys, context) {
      const source = keys.at(-1) as Source;
      const sections = sectionsFor(context);
      const isKnown = (names: string[]) =>
        sections.some(({ exact, beginnings }) => exact.has(sequenceId(names)) || beginnings.has(sequenceId(names)));
      const ids = keys
        .reduce<string[][]>(
          (starts, key) => starts.flatMap((start) => namesOf(key).map((name) => [...start, name])).filter(isKnown),
          [[]],
        )
        .map(sequenceId);
      const whole =
        keys.length > 1 ? sections.flatMap((section) => ids.flatMap((id) => section.exact.get(id) ?? [])) : [];
      return {
        bound: whole.find(isFor(source))?.entry.binding.tap,
        longer: sections.some((section) => ids.some((id) => begins(section, id, source))),
      };
    },
    windowsOf: (source) => (table.windows.size === 0 ? [] : cached(windows, idOf(source), () => windowsOf(source))),
    isBoundAnywhere: (source) => [...table.windows.values(), ...table.layerKeys.values()].some(hasEntryFor(source)),
    otherRemotes(source) {
      const key = source.key.toLowerCase();
      const sections = [table.global, ...table.windows.values(), ...table.layerKeys.values()];
      const entries = [
        ...sections.flatMap((section) => section.exact.get(key) ?? []),
        ...(table.buttons.get(key) ?? []),
      ];
      if (entries.some(isFor(source))) return [];
      return [...new Set(entries.flatMap(({ entry }) => entry.remotes?.names ?? []))];
    },
    layer: (name) => table.layers.get(name.toLowerCase()),
  };
}
