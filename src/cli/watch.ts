import type { Activity } from '../base/activity.ts';
import { systemClock } from '../base/clock.ts';
import { printable, silentLog } from '../base/log.ts';
import { createBridge } from '../bridge/bridge.ts';
import { readFlags } from './flags.ts';
import { loadOrReport } from './load.ts';
import { complain, print, timeOfDay } from './output.ts';
import { untilStopped } from './signals.ts';
import { formatActivity } from './watch-line.ts';

export async function watch(args: string[]): Promise<number> {
  const { flags } = readFlags(args, { json: { type: 'boolean' }, frames: { type: 'boolean' } });
  const setup = loadOrReport(flags.config);
  if (!setup) return 2;
  const stopped = untilStopped();
  const show = (activity: Activity) => {
    if (activity.type === 'frame' && !flags.frames) return;
    print(flags.json ? JSON.stringify(activity) : `${timeOfDay()} ${printable(formatActivity(activity))}`);
  };

  complain('Press keys to see what they do. Nothing is sent to Kodi. Ctrl-C stops.');
  const bridge = createBridge(setup, { clock: systemClock, log: silentLog, dryRun: () => {} });
  bridge.monitor.listen(show);
  await bridge.apply({ ...setup, http: false });
  await stopped;
  await bridge.stop();
  return 0;
}
