import type { Burst, Code } from './protocol.ts';
import { isNecRepeat, NEC_LENGTH, nec } from './protocols/nec.ts';
import { PROTOCOLS } from './protocols.ts';

// All in µs.
/** Longer than any space within a burst (NEC's 4500), and shorter than any between two (Sony's 6000). */
export const BURST_GAP = 5500;
/** Only a header has a pulse this long, so one starts a burst whatever noise came just before. */
const HEADER_PULSE = 2120;
const ECHO_WITHIN = 60_000;
/** Without a toggle bit, a whole frame is a repeat only if it follows faster than a finger could. */
const RESENT_WITHIN = 100_000;
/** A sure repeat may follow two lost frames. */
const HELD_WITHIN = 330_000;
const REPEATS_OF_A_HOLD = 4;
const MAX_BURST = 100;

export interface Frame extends Code {
  repeat: boolean;
  /** It carried its code. NEC's short repeat does not. */
  whole: boolean;
  /** µs from the start of the signal to the start of the frame. */
  at: number;
}

export interface Decoder {
  pulse(micros: number): void;
  space(micros: number): void;
  /** Nothing has come for a while: decodes the burst if it is whole, and else keeps it. */
  idle(): void;
  /** Durations were lost. */
  reset(): void;
}

/** Decodes a stream of pulses and spaces, in constant memory, and keeps time by their lengths alone. */
export function createDecoder(onFrame: (frame: Frame) => void): Decoder {
  let burst: number[] = [];
  let before: { burst: Burst; start: number; end: number } | undefined;
  let last: { code: Code; end: number; repeats: number } | undefined;
  let now = 0;
  let start = 0;
  let silence = 0;

  function isRepeat(code: Code, gap: number): boolean {
    if (
      last?.code.scancode !== code.scancode ||
      last.code.protocol !== code.protocol ||
      last.code.toggle !== code.toggle
    )
      return false;
    if (code.toggle !== undefined) return gap <= HELD_WITHIN;
    return gap <= (last.repeats >= REPEATS_OF_A_HOLD ? 1.7 : 1) * RESENT_WITHIN;
  }

  function decode(): boolean {
    const end = now - silence;
    if (isNecRepeat(burst)) {
      if (last && last.code.protocol in nec.variants && start - last.end <= HELD_WITHIN) {
        last.end = end;
        onFrame({ ...last.code, repeat: true, whole: false, at: start });
      }
    } else {
      const half = before && start - before.end <= ECHO_WITHIN ? before : undefined;
      const code = PROTOCOLS.reduce<Code | undefined>(
        (found, { decode }) => found ?? decode(burst, half?.burst),
        undefined,
      );
      if (!code) return false;
      const at = code.protocol === 'sharp' && half ? half.start : start;
      const repeat = isRepeat(code, at - (last?.end ?? 0));
      last = { code, end, repeats: repeat && last ? last.repeats + 1 : 0 };
      onFrame({ ...code, repeat, whole: true, at });
    }
    burst = [];
    before = undefined;
    return true;
  }

  function finish(): void {
    if (burst.length === 0 || decode()) return;
    // A stray blip between the halves of a Sharp frame must not part them.
    if (burst.length > 3) before = { burst, start, end: now - silence };
    burst = [];
  }

  return {
    pulse(micros) {
      if (micros <= 0) return;
      if (burst.length > 0 && silence === 0) burst.push((burst.pop() ?? 0) + micros);
      else {
        if (micros >= HEADER_PULSE || burst.length >= MAX_BURST) finish();
        if (burst.length === 0) start = now;
        else burst.push(silence);
        burst.push(micros);
      }
      now += micros;
      silence = 0;
      // NEC is the longest, so it need not wait for the silence that shows that no more is coming.
      if ((burst.length === NEC_LENGTH && (burst[1] ?? 0) > 3000) || isNecRepeat(burst)) decode();
    },
    space(micros) {
      now += micros;
      silence += micros;
      if (silence >= BURST_GAP) finish();
    },
    idle() {
      if (burst.length > 0) decode();
    },
    reset() {
      burst = [];
      before = undefined;
    },
  };
}
