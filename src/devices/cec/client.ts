import { existsSync } from 'node:fs';
import { createAlarm } from '../../base/clock.ts';
import { isInstalled, startProgram } from '../../base/process/supervised.ts';
import { type Attempt, keepConnected } from '../../base/reconnect.ts';
import { splitLines } from '../../base/split.ts';
import type { DeviceContext } from '../device.ts';
import { hasCecAdapter, watchUnplug } from './adapter.ts';
import type { CecSettings } from './definition.ts';
import { formatFrame, type Line, parseLine } from './line.ts';
import { type Frame, Opcode } from './protocol.ts';

const READY_WITHIN = 20_000;
const LONGEST_PAUSE = 4000;

/** An adapter that is ready, with its own addresses on the bus. */
export interface Adapter {
  address: number;
  physical: number;
  transmit(frame: Frame): void;
}

export interface ClientEvents {
  /** Called with the adapter when cec-client is ready, and with undefined when it is gone. */
  onAdapter(adapter: Adapter | undefined): void;
  /** `ours` says that an incoming frame is addressed to us. */
  onFrame(frame: Frame, incoming: boolean, ours: boolean): void;
}

/** Not `-m`: a monitor claims no address, so a TV sends it no keys. */
export function clientArguments({ name, hdmi_port, adapter }: CecSettings): string[] {
  // libcec 6 and 7 know the kernel's first adapter by this name alone.
  const port = adapter === '/dev/cec0' ? 'Linux' : adapter;
  return ['-d', '15', '-t', 'r', '-o', name, ...(hdmi_port ? ['-p', String(hdmi_port)] : []), ...(port ? [port] : [])];
}

function explain(trouble: Extract<Line, { type: 'trouble' }>['trouble'], where: string): string {
  return {
    busy: `${where} is in use. If Kodi runs here, disable its CEC adapter under Settings > System > Input > Peripherals.`,
    forbidden: `cannot open ${where}: permission denied. Add this user to the groups dialout and video.`,
    absent: `waiting for ${where}, which is not there. Is it plugged in?`,
    lost: `lost ${where}.`,
  }[trouble];
}

/** Keeps a cec-client running. Starting and stopping it sends no power or source command. */
export function superviseClient(
  settings: CecSettings,
  { clock, link }: Pick<DeviceContext, 'clock' | 'link'>,
  events: ClientEvents,
) {
  const { command, adapter } = settings;
  const where = adapter ?? 'the CEC adapter';
  /** cec-client has found nothing by itself. It is not asked again until something that could be an adapter shows. */
  let foundNone = false;

  function obstacle(): string | undefined {
    if (!isInstalled(command))
      return `${command} is not installed. On Debian and Raspberry Pi OS: sudo apt install cec-utils`;
    const isAbsent =
      adapter === undefined ? foundNone && !hasCecAdapter() : adapter.includes('/') && !existsSync(adapter);
    return isAbsent ? explain('absent', where) : undefined;
  }

  function open(attempt: Attempt) {
    const problem = obstacle();
    if (problem) {
      attempt.lost(problem);
      return () => {};
    }
    const own: Adapter = { address: 1, physical: 0x1000, transmit };
    const deadline = createAlarm(clock);
    let ready = false;
    let over = false;
    let awaited = false;

    /** cec-client prints each frame that it tries to send, so silence means that it hangs. */
    function transmit(frame: Frame): void {
      program.write(`tx ${formatFrame(frame)}\n`);
      if (!awaited) deadline.set(READY_WITHIN, () => attempt.lost(`${command} has stopped answering.`));
      awaited = true;
    }

    function hear(line: Line | undefined): void {
      if (over) return;
      if (awaited) deadline.cancel();
      awaited = false;
      if (line?.type === 'trouble') {
        foundNone = line.trouble === 'absent';
        attempt.lost(explain(line.trouble, where));
      } else if (line?.type === 'ready') {
        deadline.cancel();
        Object.assign(own, { address: line.address ?? own.address, physical: line.physical ?? own.physical });
        attempt.ready(`ready on ${where}`);
        if (!ready) events.onAdapter(own);
        ready = true;
      } else if (line) {
        const [header = 0, opcode, high = 0, low = 0] = line.frame;
        // A Panasonic TV has libcec move to another address.
        if (!line.incoming && opcode === Opcode.PhysicalAddress)
          Object.assign(own, { address: header >> 4, physical: (high << 8) | low });
        events.onFrame(line.frame, line.incoming, line.incoming && (header & 0xf) === own.address);
      }
    }

    const program = startProgram(clock, command, clientArguments(settings), {
      onData: splitLines((line) => hear(parseLine(line))),
      onEnd: (why) =>
        attempt.lost(ready ? explain('lost', where) : `${command} could not open ${where}${why && `: ${why}`}.`),
    });
    deadline.set(READY_WITHIN, () => attempt.lost(`${command} does not get ready on ${where}. Is the HDMI cable in?`));
    const unwatch = adapter?.includes('/')
      ? watchUnplug(adapter, () => attempt.lost(explain('lost', where)))
      : undefined;
    return () => {
      over = true;
      unwatch?.();
      deadline.cancel();
      events.onAdapter(undefined);
      return program.stop();
    };
  }

  return keepConnected({ clock, link, open, maxDelay: LONGEST_PAUSE });
}
