import { createInterface } from 'node:readline';

/** Asks on the terminal. Once its input has ended, or with `isSilent`, every answer is empty. */
export function createQuestions(isSilent: boolean) {
  let lines: ReturnType<typeof createInterface> | undefined;
  let answers: AsyncIterator<string> | undefined;
  return {
    async ask(question: string): Promise<string> {
      if (isSilent) return '';
      lines ??= createInterface(process.stdin);
      answers ??= lines[Symbol.asyncIterator]();
      process.stdout.write(`${question} `);
      const { done, value } = await answers.next();
      if (done || !process.stdin.isTTY) process.stdout.write('\n');
      return done ? '' : String(value).trim();
    },
    close: () => lines?.close(),
  };
}
