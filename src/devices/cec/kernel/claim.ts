import { attempt } from '../../../base/errors.ts';
import { onDeath } from '../../../base/process/on-death.ts';
import { findProgram } from '../../../base/process/supervised.ts';
import { claimOf, isRecorderNamed, recorderNamed, setClaim } from '../../../linux/cec.ts';
import type { DeviceNode } from '../../../linux/device-node.ts';

/** cec-ctl's flag for each type of device, by its number. */
const TYPE_FLAGS = ['--tv', '--record', '', '--tuner', '--playback', '--audio'];

/**
 * Has the kernel claim an address under our name, and returns what undoes that. It is a recorder's, as Kodi's own and
 * cec-client's are, so the TV sees no new device.
 */
export function claimAddress(node: DeviceNode, path: string, name: string): () => void {
  const before = claimOf(node);
  // A bridge that was killed has left it so.
  const isOurs = isRecorderNamed(before, name);
  if (!isOurs) setClaim(node, recorderNamed(name));
  // Someone has set the port up to give the TV's keys to Kodi as input events. They must come back even if we die.
  const cecCtl = before.isSet && before.givesInput ? findProgram('cec-ctl') : undefined;
  const flags = ['-d', path, TYPE_FLAGS[before.deviceType] || '--playback', `--osd-name=${before.name}`];
  const guard = cecCtl ? onDeath('"$@"', [cecCtl, ...flags]) : undefined;
  return () => {
    attempt(() => setClaim(node, before.isSet && !isOurs ? before.bytes : undefined));
    guard?.(true);
  };
}
