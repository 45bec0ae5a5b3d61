import { createInterface } from 'node:readline';
import { type Schema, validate } from '../../parsing/schema.ts';
import { print } from './terminal.ts';

/** Asks on the terminal. Once its input has ended, or with `isSilent`, every answer is empty. */
export function createQuestions(isSilent: boolean) {
  let lines: ReturnType<typeof createInterface> | undefined;
  let answers: AsyncIterator<string> | undefined;

  async function ask(question: string): Promise<string> {
    if (isSilent) return '';
    lines ??= createInterface(process.stdin);
    answers ??= lines[Symbol.asyncIterator]();
    process.stdout.write(`${question} `);
    const { done, value } = await answers.next();
    if (done || !process.stdin.isTTY) process.stdout.write('\n');
    return done ? '' : String(value).trim();
  }

  return {
    ask,
    /** Asks until the answer fits, or is empty. */
    async askFor<T>(question: string, schema: Schema<T>): Promise<T | undefined> {
      for (let typed = await ask(question); typed !== ''; typed = await ask(question)) {
        const answer = validate(schema, typed);
        if (!answer.issues) return answer.value;
        print(`  That will not do: ${answer.issues[0]?.message}`);
      }
      return undefined;
    },
    close: () => lines?.close(),
  };
}

export type Questions = ReturnType<typeof createQuestions>;
