import { type Clock, sleep, within } from '../../base/clock.ts';
import { createQueue } from '../../base/queue.ts';
import type { Adapter } from './adapter.ts';
import { type Frame, Opcode } from './protocol.ts';

/** cec-client sends one line per 126 ms, and would queue the rest where we cannot drop them. */
const FRAME_TIME = 130;
const ANSWER_TIMEOUT = 1500;

/** Sending on the bus, for as long as one cec-client lives. */
export interface Bus {
  readonly adapter: Adapter;
  /** Sends frames with nothing between them, and resolves when they have had their time. */
  send(...frames: Frame[]): Promise<void>;
  /** A frame from us. */
  frame(to: number, ...body: number[]): Frame;
  /** Gives the operands of the answer: none when the device refuses, and undefined when it is silent. */
  ask(to: number, question: readonly number[], answer: number): Promise<Frame | undefined>;
  hear(frame: Frame): void;
  close(): void;
}

export function openBus(clock: Clock, adapter: Adapter, onSent: (frame: Frame) => void): Bus {
  const enqueue = createQueue('the CEC bus');
  const listeners = new Set<(frame: Frame) => void>();
  let closed = false;

  const frame = (to: number, ...body: number[]) => [(adapter.address << 4) | to, ...body];
  const send = (...frames: Frame[]) =>
    enqueue(async () => {
      for (const next of frames) {
        if (closed) throw new Error('the CEC adapter was lost');
        adapter.transmit(next);
        onSent(next);
        await sleep(clock, FRAME_TIME);
      }
    });

  return {
    adapter,
    send,
    frame,
    async ask(to, question, answer) {
      let listener: (heard: Frame) => void = () => {};
      const answered = new Promise<Frame | undefined>((resolve) => {
        listener = ([header = 0, opcode, ...operands]) => {
          if (header >> 4 !== to) return;
          if (opcode === answer) resolve(operands);
          else if (opcode === Opcode.FeatureAbort && operands[0] === question[0]) resolve([]);
        };
      });
      listeners.add(listener);
      try {
        await send(frame(to, ...question));
        return await within(clock, ANSWER_TIMEOUT, answered, undefined);
      } finally {
        listeners.delete(listener);
      }
    },
    hear(heard) {
      for (const listener of listeners) listener(heard);
    },
    close() {
      closed = true;
    },
  };
}
