import { decodeText } from '../parsing/text-file.ts';
import { createDecoder, type Frame } from './decoder.ts';
import { sum } from './protocol.ts';
import { RAW } from './protocols.ts';
import { readPulseText } from './pulse-text.ts';
import { listenForPulses } from './sound.ts';
import { readSoundFile } from './sound-file.ts';

/** A list of samples does not say its rate. These are tried in turn. */
const USUAL_RATES = [44_100, 48_000, 96_000, 32_000, 22_050, 16_000, 11_025, 8000];

export interface Recording {
  frames: Frame[];
  /** In µs. A space is negative. */
  durations: number[];
  sound?: { rate: number; samples: ArrayLike<number> };
}

function fromDurations(durations: number[]): Recording {
  const frames: Frame[] = [];
  const decoder = createDecoder((frame) => frames.push(frame));
  for (const duration of durations) decoder[duration > 0 ? 'pulse' : 'space'](Math.abs(duration));
  decoder.idle();
  return { frames, durations };
}

export function fromSound(rate: number, samples: ArrayLike<number>): Recording {
  const durations: number[] = [];
  const sound = listenForPulses(rate, {
    pulse: (micros) => durations.push(micros),
    space: (micros) => durations.push(-micros),
  });
  sound.hear(samples);
  sound.end();
  return { ...fromDurations(durations), sound: { rate, samples } };
}

/** A frame has a fingerprint at any rate, but a known protocol only at the right one. */
const score = ({ frames }: Recording) => sum(frames.map(({ protocol }) => (protocol === RAW ? 1 : 1000)));
const best = (tries: Recording[]) => tries.reduce((a, b) => (score(b) > score(a) ? b : a));

/** Decodes a recording, whose kind is told from its content. Throws, with a message for the user, when it has none. */
export function decodeRecording(bytes: Buffer, rate?: number): Recording {
  const sound = readSoundFile(bytes);
  if (sound) return best(sound.channels.map((samples) => fromSound(sound.rate, samples)));
  const text = decodeText(bytes);
  if (text.trim() === '') throw new Error('this file is empty.');
  if (text.includes('\0')) throw new Error('this is not AU, WAV or text. Convert it with `sox IN -b 16 OUT.wav`.');
  const read = readPulseText(text);
  if ('durations' in read) return fromDurations(read.durations);
  return best((rate ? [rate] : USUAL_RATES).map((tried) => fromSound(tried, read.samples)));
}
