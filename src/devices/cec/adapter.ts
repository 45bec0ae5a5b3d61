import { existsSync, readdirSync, readFileSync, watch } from 'node:fs';
import { basename, dirname } from 'node:path';
import { attempt } from '../../base/errors.ts';

const USB = '/sys/bus/usb/devices';
const PULSE_EIGHT = '2548';

const vendorOf = (name: string) => attempt(() => readFileSync(`${USB}/${name}/idVendor`, 'utf8').trim());
const hasUsbAdapter = () => attempt(() => readdirSync(USB))?.some((name) => vendorOf(name) === PULSE_EIGHT) ?? false;

/** Looks without opening anything: a /dev/ttyACM0 may well be somebody's Zigbee stick. */
export const hasCecAdapter = () => ['/dev/cec0', '/dev/cec1', '/dev/vchiq'].some(existsSync) || hasUsbAdapter();

/**
 * Tells when an adapter's file goes or is replaced, which takes libcec 11 to 19 s to notice. Returns what ends the watch.
 * Where it cannot watch, libcec's own report still comes.
 */
export function watchUnplug(path: string, onUnplug: () => void): () => void {
  const onEvent = (event: string, name: string | null) => event === 'rename' && name === basename(path) && onUnplug();
  // The folder, because a file that cec-client holds open reports its removal only once it is closed.
  const watcher = attempt(() => watch(dirname(path), { persistent: false }, onEvent).on('error', () => {}));
  return () => watcher?.close();
}
