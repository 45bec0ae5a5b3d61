import { redact } from '../base/log.ts';
import { type Binding, GESTURES, type Source } from '../keymap/entry.ts';
import type { Context, Keymap } from '../keymap/lookup.ts';
import { describeSteps } from '../steps/step.ts';
import type { Timing } from './gestures/press.ts';

/** What each gesture of a key, or a sequence of keys, would do, and the line that says so. */
export function explainKeys({ keymap, timing }: { keymap: Keymap; timing: Timing }, keys: Source[], context: Context) {
  const [first] = keys as [Source];
  const resolved = keys.length === 1 ? keymap.resolve(first, context) : undefined;
  const binding: Binding = resolved ?? { tap: keymap.sequence(keys, context).bound };
  return GESTURES.flatMap((gesture) => {
    const bound = binding[gesture];
    if (!bound) return [];
    const repeats =
      (gesture === 'tap' && resolved?.tapRepeats && !binding.hold) || (gesture === 'hold' && resolved?.holdRepeats);
    const data = bound.captures && { ...first, ...bound.captures };
    return {
      gesture,
      steps: bound.steps.map((step) => redact(describeSteps([step], data))),
      repeats: !!repeats,
      after_ms: gesture === 'hold' ? (binding.holdTime ?? timing.hold) : 0,
      file: bound.at.file,
      line: bound.at.line,
    };
  });
}
