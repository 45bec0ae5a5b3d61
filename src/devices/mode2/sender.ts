import { type Clock, sleep } from '../../base/clock.ts';
import { createQueue } from '../../base/queue.ts';
import type { TableKey } from '../../ir/keytable.ts';
import type { Burst } from '../../ir/protocol.ts';
import { encode } from '../../ir/protocols.ts';
import { unknownName } from '../../parsing/suggest.ts';
import { HELD_FOR, type IrCommand, type IrOutput } from '../device.ts';
import type { Echoes } from '../ir-echoes.ts';
import { scancodeName } from '../key.ts';

export interface Transmitter {
  prepare(carrier: number, transmitters: readonly number[] | undefined): void;
  write(burst: Burst): Promise<void>;
}

export interface RawSenderOptions {
  /** The device's name, which stands for all its tables. */
  name: string;
  keys: readonly TableKey[];
  clock: Clock;
  echoes: Echoes;
  transmitter(): Transmitter;
}

/** Sends the keys of a key table, a frame at a time, so that nothing is left sending when the bridge ends. */
export function createRawSender({
  name,
  keys,
  clock,
  echoes,
  transmitter,
}: RawSenderOptions): IrOutput & { stop(): void } {
  const enqueue = createQueue('the IR transmitter');
  const same = (a: string | undefined, b: string) => a?.toLowerCase() === b.toLowerCase();
  const keysOf = (remote: string) => keys.filter((key) => same(name, remote) || same(key.remote, remote));
  const remotes = [...new Set([...keys.flatMap(({ remote }) => remote ?? []), name])];
  let toggle = false;
  let hold: { key: TableKey; until: number } | undefined;

  function find({ remote, key }: IrCommand): TableKey & { variant: string } {
    const all = keysOf(remote);
    if (all.length === 0) throw new Error(unknownName('remote', remote, remotes));
    const found = all.findLast((known) => same(known.key, key));
    const names = all.map((known) => known.key);
    if (!found) throw new Error(unknownName('key', key, names));
    if (!found.variant)
      throw new Error(`its key table does not say which protocol carries 0x${found.scancode.toString(16)}`);
    return found as TableKey & { variant: string };
  }

  async function transmit(
    key: ReturnType<typeof find>,
    { transmitters }: IrCommand,
    goesOn: (sent: number, least: number) => boolean,
  ): Promise<void> {
    const { carrier, first, again, period, frames } = encode({ protocol: key.variant, scancode: key.scancode, toggle });
    const { prepare, write } = transmitter();
    prepare(carrier, transmitters);
    // The kernel's own decoder may hear it too, and knows it by its scancode alone.
    const names = [
      { key: key.key, remote: key.remote ?? name },
      { key: scancodeName(key.scancode), remote: '' },
    ];
    const sending = names.map(echoes.sending);
    try {
      for (let count = 0; goesOn(count, frames); count++)
        await Promise.all([write(count === 0 ? first : again), sleep(clock, period / 1000)]);
    } finally {
      for (const sent of sending) sent();
    }
  }

  return {
    list: async (remote) => (remote === undefined ? remotes : [...new Set(keysOf(remote).map(({ key }) => key))]),
    async send(command) {
      const key = find(command);
      if (command.held && hold?.key === key) {
        hold.until = clock.now() + HELD_FOR;
        return;
      }
      const mine = command.held ? { key, until: clock.now() + HELD_FOR } : undefined;
      hold = mine;
      if (!mine) {
        return enqueue(() => {
          toggle = !toggle;
          return transmit(key, command, (sent, least) => sent < Math.max(least, 1 + (command.repeats ?? 0)));
        });
      }
      // Not awaited: the repeats that keep it going must get through. The tap before it has reported any failure.
      enqueue(() => transmit(key, command, () => hold === mine && clock.now() < mine.until))
        .catch(() => {})
        .finally(() => {
          if (hold === mine) hold = undefined;
        });
    },
    stop() {
      hold = undefined;
    },
  };
}
