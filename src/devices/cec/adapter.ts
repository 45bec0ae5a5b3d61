import { existsSync, readdirSync, readFileSync } from 'node:fs';

const USB = '/sys/bus/usb/devices';
const PULSE_EIGHT = '2548';

function hasUsbAdapter(): boolean {
  const vendorOf = (name: string) =>
    existsSync(`${USB}/${name}/idVendor`) && readFileSync(`${USB}/${name}/idVendor`, 'utf8').trim();
  try {
    return readdirSync(USB).some((name) => vendorOf(name) === PULSE_EIGHT);
  } catch {
    return false;
  }
}

/** Looks without opening anything: a /dev/ttyACM0 may well be somebody's Zigbee stick. */
export const hasCecAdapter = () => ['/dev/cec0', '/dev/cec1', '/dev/vchiq'].some(existsSync) || hasUsbAdapter();
