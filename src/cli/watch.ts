import type { IncomingMessage } from 'node:http';
import { createInterface } from 'node:readline';
import type { Activity } from '../base/activity.ts';
import { systemClock } from '../base/clock.ts';
import { printable, silentLog } from '../base/log.ts';
import { createBridge } from '../bridge/bridge.ts';
import type { Setup } from '../bridge/setup.ts';
import { readFlags } from './flags.ts';
import { loadOrReport } from './load.ts';
import { complain, print, timeOfDay } from './output.ts';
import { askBridge, runningStatus } from './running-bridge.ts';
import { untilStopped } from './signals.ts';
import { formatActivity } from './watch-line.ts';

type Show = (activity: Activity) => void;

async function follow(stream: IncomingMessage, show: Show): Promise<number> {
  try {
    for await (const line of createInterface(stream)) if (line.startsWith('data: ')) show(JSON.parse(line.slice(6)));
  } catch {
    // A connection that breaks means the same as one that ends.
  }
  complain('The bridge has stopped.');
  return 1;
}

async function watchAlone(setup: Setup, show: Show, stopped: Promise<void>): Promise<number> {
  const bridge = createBridge(setup, { clock: systemClock, log: silentLog, dryRun: () => {} });
  bridge.monitor.listen(show);
  await bridge.apply({ ...setup, http: false });
  await stopped;
  await bridge.stop();
  return 0;
}

export async function watch(args: string[]): Promise<number> {
  const { flags } = readFlags(args, { json: { type: 'boolean' }, frames: { type: 'boolean' } });
  const setup = loadOrReport(flags.config);
  if (!setup) return 2;
  const stopped = untilStopped();
  const show: Show = (activity) => {
    if (activity.type === 'frame' && !flags.frames) return;
    print(flags.json ? JSON.stringify(activity) : `${timeOfDay()} ${printable(formatActivity(activity))}`);
  };

  // A running bridge has the CEC adapter, and knows what each key really did.
  const status = await runningStatus(setup);
  const stream = status && (await askBridge(setup, '/api/activity'));
  complain(
    stream
      ? 'Watching the running bridge. Ctrl-C stops.'
      : 'No bridge answers for this config, so this shows what keys would do, and sends nothing. Ctrl-C stops.',
  );
  if (!stream) return watchAlone(setup, show, stopped);
  for (const link of status.links) show({ type: 'link', ...link });
  return Promise.race([follow(stream, show), stopped.then(() => 0)]);
}
