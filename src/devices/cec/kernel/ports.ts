// Which of the kernel's CEC ports to use, if any.
import { realpathSync } from 'node:fs';
import { attempt } from '../../../base/errors.ts';
import { isInstalled } from '../../../base/process/supervised.ts';
import { capabilitiesOf, NO_ADDRESS, physicalAddressOf } from '../../../linux/cec.ts';
import { openNode } from '../../../linux/device-node.ts';
import type { Native } from '../../../linux/native.ts';
import { hasUsbAdapter, kernelPorts } from '../adapter.ts';
import { type CecSettings, USUAL_COMMAND } from '../definition.ts';

/** `input` is a port that is a TV itself, such as that of a capture card. */
export type Cable = 'tv' | 'none' | 'input' | 'unknown';
const BEST_FIRST: Cable[] = ['tv', 'unknown', 'none'];

export function askPort(native: Native, path: string): { path: string; cable: Cable; isUsb: boolean } {
  const node = attempt(() => openNode(native, path, 'rw'));
  const [physical, about] = [
    node && attempt(() => physicalAddressOf(node)),
    node && attempt(() => capabilitiesOf(node)),
  ];
  node?.close();
  const isUsb = about?.needsAddress === true;
  const cable = physical === 0 ? 'input' : physical === NO_ADDRESS && !isUsb ? 'none' : 'tv';
  return { path, cable: physical === undefined ? 'unknown' : cable, isUsb };
}

/** The port to open through the kernel. Undefined when it is cec-client's turn. */
export function pickPort({ adapter, command }: CecSettings, native: () => Native | undefined): string | undefined {
  if (command !== undefined) return undefined;
  if (adapter !== undefined) {
    const path = adapter === 'Linux' ? '/dev/cec0' : adapter;
    return /^\/dev\/cec\d+$/.test(attempt(() => realpathSync(path)) ?? path) && native() ? path : undefined;
  }
  const paths = kernelPorts();
  const calls = paths.length > 0 ? native() : undefined;
  const ports = calls ? paths.map((path) => askPort(calls, path)) : [];
  // Whoever has plugged in a USB adapter means it to be used.
  const usb = ports.find(({ isUsb }) => isUsb);
  if (!usb && hasUsbAdapter() && isInstalled(USUAL_COMMAND)) return undefined;
  return (usb ?? BEST_FIRST.flatMap((best) => ports.filter(({ cable }) => cable === best))[0])?.path;
}
