// Which lirc device receives, and which transmits. A Raspberry Pi numbers them in the order in which their drivers load.
import { statSync } from 'node:fs';
import { attempt } from '../../base/errors.ts';
import { openNode } from '../../linux/device-node.ts';
import { type Features, featuresOf } from '../../linux/lirc.ts';
import type { Native } from '../../linux/native.ts';
import { numbered } from '../../linux/sysfs.ts';

export interface Port {
  path: string;
  /** Undefined when it cannot be asked. */
  features: Features | undefined;
}

export const isDevice = (path: string) => attempt(() => statSync(path).isCharacterDevice()) === true;
export const receives = ({ givesPulses, givesScancodes }: Features) => givesPulses || givesScancodes;

export function askPort(path: string, native: () => Native | undefined): Port {
  const calls = isDevice(path) ? native() : undefined;
  const node = calls && attempt(() => openNode(calls, path));
  const features = node && attempt(() => featuresOf(node));
  node?.close();
  return { path, features };
}

export const listPorts = (native: () => Native | undefined) =>
  numbered('/dev', 'lirc').map((path) => askPort(path, native));

/** The first that can do it, or else the first that may. */
export const firstThat = (ports: readonly Port[], can: (features: Features) => boolean) =>
  (ports.find(({ features }) => features && can(features)) ?? ports.find(({ features }) => !features))?.path;
