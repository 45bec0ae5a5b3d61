import { type Clock, createAlarm } from '../../base/clock.ts';
import { createQueue } from '../../base/queue.ts';
import type { Reply } from './stream.ts';

/** lircd answers a SEND_ONCE when it has sent the last repeat. */
const REPLY_TIMEOUT = 8000;

export interface Commands {
  /** Gives the lines of the reply, or rejects in lircd's own words. */
  run(command: string): Promise<string[]>;
  onReply(reply: Reply): void;
  /** Sets how to write to lircd, or says that there is no way. */
  attach(write: ((line: string) => void) | undefined): void;
}

/** One command at a time, each in one write: lircd hangs up on a command that comes in pieces. */
export function createCommands(clock: Clock): Commands {
  const enqueue = createQueue('lircd');
  const deadline = createAlarm(clock);
  let write: ((line: string) => void) | undefined;
  let pending: { command: string; settle(outcome: string[] | Error): void } | undefined;

  const ask = (command: string) =>
    new Promise<string[]>((resolve, reject) => {
      if (!write) throw new Error('lircd is not connected');
      const settle = (outcome: string[] | Error) => {
        deadline.cancel();
        pending = undefined;
        if (outcome instanceof Error) reject(outcome);
        else resolve(outcome);
      };
      pending = { command, settle };
      deadline.set(REPLY_TIMEOUT, () =>
        settle(new Error('lircd did not answer. inputlircd and eventlircd cannot send')),
      );
      write(`${command}\n`);
    });

  return {
    run: (command) => enqueue(() => ask(command)),
    onReply({ command, ok, data }) {
      if (command.trim() === pending?.command)
        pending.settle(ok ? data : new Error(`lircd says: ${data.join(' ') || 'ERROR'}`));
    },
    attach(next) {
      write = next;
      pending?.settle(new Error('the connection to lircd was lost'));
    },
  };
}
