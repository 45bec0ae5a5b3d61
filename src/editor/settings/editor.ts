// What the page's forms can ask of its file of settings.
import { basename } from 'node:path';
import { asRequestError, attempt, RequestError } from '../../base/errors.ts';
import { isMap, valueAt } from '../../base/values.ts';
import type { Problem } from '../../parsing/problem.ts';
import { decodeText } from '../../parsing/text-file.ts';
import { choicesFor } from '../choices.ts';
import { openPageFile } from '../page-file.ts';
import { allowedEntry, allowedSteps, NAME, type Offered, SECTIONS } from './allowed.ts';
import { forTheForm, secretsPrefix, withoutSecrets } from './secrets.ts';
import { changeSettings, type Edit, EMPTY, typedEntries } from './text.ts';
import type { Listed, Section, SettingsView } from './view.ts';

const MAX_CHANGES = 20;
const FIRST_PICTURE = '${DOORBELL_PICTURE}';
const USUAL_NAME = [NAME, 'A name is up to 64 letters, digits, - and _, with no spaces'] as const;
const NAME_RULES: Partial<Record<Section, readonly [RegExp, string]>> = {
  ir_codes: [/^[\p{L}\d_-]{1,40} [\p{L}\d_+-]{1,40}$/u, 'A name is up to 40 letters, digits, - and _, with no spaces'],
  mqtt: [/^mqtt$/, 'There is one broker, and its name is mqtt'],
};

export interface SettingsEditorOptions {
  path: string;
  /** All that runs, from the config and from the page. */
  inForce(): Record<Section, Pick<Listed<never>, 'name' | 'about'>[]>;
  page(): { own: readonly string[]; firstDoorbell: unknown };
  /** What would be wrong with the config if the page's file were this one. */
  problemsWith(draft: string): Problem[];
  secrets: {
    add(values: Record<string, string>): void;
    /** Removes those that `isUnused` picks, unless the config names them. */
    drop(isUnused: (name: string) => boolean): void;
  };
  isGamepad: Offered['isGamepad'];
  reload(): Promise<void>;
}

export function createSettingsEditor({
  path,
  inForce,
  page,
  problemsWith,
  secrets,
  isGamepad,
  reload,
}: SettingsEditorOptions) {
  const file = openPageFile(path, EMPTY, problemsWith);
  const prefix = secretsPrefix(path);
  const typed = () => typedEntries(attempt(() => decodeText(file.read())) ?? '');
  const choices = choicesFor([]).filter(({ step }) => !step.startsWith('{'));
  const hasFirstPicture = () => valueAt(page().firstDoorbell, 'do.0.notify.image') === FIRST_PICTURE;
  const offered = (): Offered => ({
    actions: choices.map(({ step }) => step),
    images: hasFirstPicture() ? [FIRST_PICTURE] : [],
    isGamepad,
  });
  const isFirstDoorbell = (id: string) => id === 'events doorbell' && page().firstDoorbell !== undefined;
  const isOwn = (id: string) => page().own.includes(id) || isFirstDoorbell(id);

  function listed(section: Section, entries: Map<string, unknown>): Listed<unknown>[] {
    return inForce()[section].map(({ name, about }) => {
      const id = `${section} ${name}`;
      const entry = isOwn(id) ? forTheForm(section, entries.get(id) ?? page().firstDoorbell) : undefined;
      return {
        name,
        about,
        is_own: isOwn(id),
        value: (entry && attempt(() => allowedEntry(section, entry, offered()))) ?? null,
      };
    });
  }

  /** The config's own entries cannot be changed, nor hidden by one whose name differs only in its capitals. */
  function placeOf(section: unknown, name: unknown): Omit<Edit, 'entry'> {
    const known = SECTIONS.find((one) => one === section);
    if (!known) throw new RequestError(403, `section: the page can change only ${SECTIONS.join(', ')}`);
    const [pattern, rule] = NAME_RULES[known] ?? USUAL_NAME;
    if (typeof name !== 'string' || !pattern.test(name)) throw new RequestError(400, rule);
    const twin = inForce()[known].find((one) => one.name.toLowerCase() === name.toLowerCase());
    if (twin && !isOwn(`${known} ${twin.name}`))
      throw new RequestError(409, `"${twin.name}" is set in the config, and can be changed only there`);
    return { section: known, name: twin?.name ?? name };
  }

  async function change(work: () => void): Promise<void> {
    try {
      work();
    } catch (error) {
      throw asRequestError(error, 409, `Nothing is saved in ${path}: `);
    } finally {
      attempt(() => {
        const texts = file.versions().map((bytes) => decodeText(bytes));
        secrets.drop((name) => name.startsWith(prefix) && !texts.some((text) => text.includes(name)));
      });
    }
    await reload();
  }

  /** The secrets go first: by themselves they change nothing. */
  const apply = (edits: Edit[], values: Record<string, string> = {}) =>
    change(() =>
      file.change((bytes) => {
        const text = changeSettings(decodeText(bytes), edits);
        if (Object.keys(values).length > 0) secrets.add(values);
        return Buffer.from(text);
      }),
    );

  return {
    path,
    view(): Omit<SettingsView, 'ir_keys' | 'can_learn_ir'> {
      const entries = typed();
      const cameras = inForce().cameras.map(({ name }) => ({ image: `camera:${name}`, label: name }));
      return {
        file: basename(path),
        can_undo: file.canUndo(),
        entries: Object.fromEntries(
          SECTIONS.map((section) => [section, listed(section, entries)]),
        ) as SettingsView['entries'],
        pictures: [...cameras, ...offered().images.map((image) => ({ image, label: "The doorbell's first picture" }))],
        choices,
      };
    },
    async save(given: unknown): Promise<void> {
      if (!Array.isArray(given) || given.length === 0 || given.length > MAX_CHANGES)
        throw new RequestError(400, `changes: expected a list of 1 to ${MAX_CHANGES}`);
      const [before, values] = [typed(), {}];
      const edits = given.map((one: unknown): Edit => {
        const { section, name, value } = isMap(one) ? one : {};
        const place = placeOf(section, name);
        const id = `${place.section} ${place.name}`;
        if (value === null && !before.has(id))
          throw new RequestError(
            409,
            isFirstDoorbell(id)
              ? 'The first doorbell can be changed here, but removed only in the config'
              : `There is no "${place.name}"`,
          );
        if (value === null) return { ...place, entry: undefined };
        const [entry, own] = withoutSecrets(
          place.section,
          { ...allowedEntry(place.section, value, offered()) },
          before.get(id),
          prefix,
        );
        Object.assign(values, own);
        return { ...place, entry };
      });
      await apply(edits, values);
    },
    /** Checks the name at once, and gives what saves a code under it. */
    forIrCode(name: string): (code: string) => Promise<void> {
      const place = placeOf('ir_codes', name);
      return (entry) => apply([{ ...place, entry }]);
    },
    undo: () => change(file.undo),
    steps: (given: unknown) => allowedSteps(given, offered()),
    camera: (given: unknown) => allowedEntry('cameras', given, offered()),
  };
}
