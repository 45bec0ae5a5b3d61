import { cause } from '../base/errors.ts';
import { printable } from '../base/log.ts';
import type { NamedDevice } from '../bridge/setup.ts';
import { readFlags, UsageError } from './flags.ts';
import { loadOrReport } from './load.ts';
import { withDevice } from './one-device.ts';
import { complain, print, printJson } from './output.ts';

const listOf = (settings: NamedDevice, remote: string | undefined) =>
  withDevice(settings, async ({ ir }, link) => {
    if (settings.type === 'lirc' && link.state !== 'up') throw new Error(link.detail);
    return (await ir?.list(remote)) ?? [];
  });

export async function remotes(args: string[]): Promise<number> {
  const { flags, words } = readFlags(args, { json: { type: 'boolean' } }, 0, 1);
  if (!/^\S{1,100}$/.test(words[0] ?? 'all')) throw new UsageError("a remote's name has no spaces.");
  const setup = loadOrReport(flags.config);
  if (!setup) return 2;
  const senders = setup.devices.filter(({ type }) => type === 'lirc' || type === 'mode2');
  const results = await Promise.allSettled(senders.map((settings) => listOf(settings, words[0])));
  const found = results.flatMap((result, index) =>
    result.status === 'fulfilled' ? { device: senders[index]?.id, names: result.value } : [],
  );
  if (flags.json) printJson(found);
  else for (const { device, names } of found) for (const name of names) print(printable(`${device}: ${name}`));
  if (senders.length === 0) complain('The config has no device of type lirc or mode2.');
  for (const [index, result] of results.entries())
    if (result.status === 'rejected') complain(`${senders[index]?.id}: ${cause(result.reason)}`);
  return found.length > 0 ? 0 : 1;
}
