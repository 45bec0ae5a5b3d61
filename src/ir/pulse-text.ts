/** Durations are in µs, and a space is negative. */
export type TextRecording = { durations: number[] } | { samples: Int32Array };

export class LineError extends Error {
  readonly line: number;
  constructor(line: number, message: string) {
    super(message);
    this.line = line;
  }
}

/** What `mode2` says before the signal, and what `ir-ctl` says beside it. */
const CHATTER = /^(using|trying|running|warning|carrier|frequency|overflow|code|scancode)\b/i;
const NAMED = /^(pulse|space|timeout):?\s+(\d{1,10})$/i;
const INTEGER = /^[+-]?\d{1,10}$/;
/** Stands for a gap of unknown length. */
const PAUSE = 1_000_000;

/** Reads what `mode2` and `ir-ctl` print, or sound as one integer a line. */
export function readPulseText(text: string): TextRecording {
  const lines = text.split('\n').map((line) => line.trim());
  const plain = lines.filter((line) => line !== '' && !line.startsWith('#'));
  const alternates = plain.every((line, index) => line.startsWith(index % 2 ? '-' : '+'));
  if (!alternates && plain.every((line) => INTEGER.test(line))) return { samples: Int32Array.from(plain, Number) };

  const durations: number[] = [];
  for (const [index, line] of lines.entries()) {
    const [signal = '', comment = ''] = line.split('#').map((part) => part.trim());
    const named = NAMED.exec(signal);
    const words = signal.split(/[\s,]+/).filter(Boolean);
    if (named) durations.push(Number(named[2]) * (named[1]?.toLowerCase() === 'pulse' ? 1 : -1));
    else if (words.every((word) => INTEGER.test(word))) {
      // ir-ctl prints a line for each frame, and need not say how long the silence between them was.
      if (words[0]?.startsWith('+') && (durations.at(-1) ?? 0) > 0) durations.push(-PAUSE);
      for (const word of words)
        durations.push(/^\d/.test(word) && (durations.at(-1) ?? 0) > 0 ? -Number(word) : Number(word));
    } else if (!CHATTER.test(signal)) {
      throw new LineError(
        index + 1,
        `expected \`pulse 560\`, \`+560 -1690\` or a sample, but found "${signal.slice(0, 40)}".`,
      );
    }
    const timeout = /^timeout (\d{1,10})/.exec(comment);
    if (timeout) durations.push(-Number(timeout[1]));
  }
  return { durations };
}
