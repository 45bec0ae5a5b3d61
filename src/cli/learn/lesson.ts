import type { Key } from '../../devices/key.ts';
import { QUESTIONS, type Question } from '../../editor/usual-keys.ts';
import type { Frame } from '../../ir/decoder.ts';
import { matcherOf } from '../../ir/fingerprint.ts';
import { RAW } from '../../ir/protocols.ts';

/** `frame` is there when the bridge has decoded the key itself. */
export type Heard = Key & { device: string; frame?: Omit<Frame, 'at'> | undefined };
export interface Answer {
  question: Question;
  heard: Heard | undefined;
  /** What the same key gives at every second press, on a remote with a toggle bit that no decoder knows of. */
  twin?: Heard | undefined;
}

/** Their makers may keep a toggle bit anywhere in the data. */
const mayHideToggle = ({ frame }: Heard) =>
  frame?.toggle === undefined && /^(raw|rc6_6a_|rc_mm_)/.test(frame?.protocol ?? '');

function isSame(one: Heard | undefined, other: Heard): boolean {
  if (one?.remote !== other.remote) return false;
  if (one.frame?.protocol !== RAW || other.frame?.protocol !== RAW) return one.key === other.key;
  return matcherOf(one.frame.burst)(other.frame.burst);
}

/** Walks through the questions. It does no I/O: each method gives what to say. */
export function createLesson() {
  const answers: Answer[] = [];
  /** The presses so far of the key that is asked for. */
  let presses: Heard[] = [];
  const current = () => QUESTIONS[answers.length];

  /** The first key is pressed twice, to see whether the remote toggles. If it does, a third press makes sure. */
  function answerOf(question: Question): Answer | 'again' | 'differs' {
    const [heard, twin, third] = presses as [Heard, ...Heard[]];
    const known = answers.find((answer) => answer.heard && mayHideToggle(answer.heard));
    if (!mayHideToggle(heard) || (known && !known.twin)) return { question, heard };
    if (!twin) return 'again';
    if (isSame(heard, twin)) return { question, heard };
    if (!known && !third) return 'again';
    return !third || isSame(heard, third) ? { question, heard, twin } : 'differs';
  }

  function settle(answer: Answer | undefined): void {
    presses = [];
    if (answer) answers.push(answer);
  }

  return {
    answers,
    current,
    /** The key that is asked for has been pressed, and is wanted once more. */
    wantsAgain: () => presses.length > 0,
    press(heard: Heard): string {
      const question = current();
      const first = answers.find((answer) => answer.heard)?.heard ?? presses[0];
      const taken = answers.find((answer) => isSame(answer.heard, heard) || isSame(answer.twin, heard));
      if (first && first.device !== heard.device)
        return `That came from the device ${heard.device}, and this lesson is for ${first.device}.`;
      if (taken) return `${heard.key} is already ${taken.question.label}.`;
      presses.push(heard);
      const answer = question && answerOf(question);
      if (answer === 'again') return `${heard.key} of "${heard.remote}"`;
      settle(answer === 'differs' ? undefined : answer);
      if (answer === 'differs')
        return 'Those presses all differ. Hold the remote closer, and press the same key each time.';
      const isNews = answer?.twin && answers.filter(({ twin }) => twin).length === 1;
      return `${heard.key} of "${heard.remote}"${isNews ? '. This remote has two codes for each key, so press each twice.' : ''}`;
    },
    skip(): string {
      const question = current();
      settle(question && { question, heard: undefined });
      return 'skipped';
    },
    redo(): string {
      const said = presses.length > 0 ? 'from the start' : answers.pop() ? 'back one' : 'This is the first.';
      settle(undefined);
      return said;
    },
  };
}
