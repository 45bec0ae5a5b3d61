// Learns a whole remote, key by key.
import type { EditorView } from '../editor/editor.ts';
import { nextKey } from './listening.ts';

/** A remote of these kinds may send another code at every second press. */
const MAY_TOGGLE = /^(raw|rc6_6a|rc_mm)_/;

/** Gives the step for each key that was pressed. None when the lesson is cancelled. */
export async function learnRemote(usual: EditorView['usual_keys']): Promise<{ key: string; step: string }[]> {
  const learnt = new Map<string, (typeof usual)[number]>();
  let [index, said, wantsAgain] = [0, 'Skip the keys that your remote lacks. Save keeps those so far.', false];
  for (let asked = usual[index]; asked; asked = usual[index]) {
    const heard = await nextKey(
      `Press ${asked.label}${wantsAgain ? ' again' : ''}`,
      `${index + 1} of ${usual.length}. ${said}`,
    );
    if (heard === 'cancel') return [];
    if (heard === 'finish') break;
    const taken = heard === 'skip' ? undefined : learnt.get(heard.key);
    if (taken && taken !== asked) {
      said = `That key is already ${taken.label}.`;
      continue;
    }
    if (heard !== 'skip') learnt.set(heard.key, asked);
    said = heard === 'skip' ? `${asked.label} is skipped.` : `${asked.label} is ${heard.key}.`;
    wantsAgain = !wantsAgain && heard !== 'skip' && MAY_TOGGLE.test(heard.key);
    if (!wantsAgain) index++;
  }
  return [...learnt].map(([key, { step }]) => ({ key, step }));
}
