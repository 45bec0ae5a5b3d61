import type { StateValue } from '../device.ts';
import { BROADCAST, CEC_DEVICES, type Frame, Opcode } from './protocol.ts';

const VENDORS: Record<string, string> = {
  '000039': 'Toshiba',
  '0000f0': 'Samsung',
  '0005cd': 'Denon',
  '000678': 'Marantz',
  '0009b0': 'Onkyo',
  '001582': 'Pulse-Eight',
  '008045': 'Panasonic',
  '00903e': 'Philips',
  '00a0de': 'Yamaha',
  '00e036': 'Pioneer',
  '00e091': 'LG',
  '08001f': 'Sharp',
  '080046': 'Sony',
};
const VERSIONS = ['1.1', '1.2', '1.2a', '1.3', '1.3a', '1.4', '2.0'];
/** From 0x11 on. */
const DECK =
  'play record play-reverse still slow slow-reverse fast-forward fast-reverse no-media stop skip-forward skip-reverse search-forward search-reverse other'.split(
    ' ',
  );
/** A device that is changing counts as what it changes to, so that one change is one event. */
const POWER = ['on', 'standby', 'on', 'standby'];

const physicalAddress = (bytes: Frame) =>
  bytes.length < 2 ? undefined : [...Buffer.from(bytes.slice(0, 2)).toString('hex')].join('.');

export type Fact = [path: string, value: StateValue];

/** What one frame tells of the bus. A sleeping device still broadcasts its address and vendor: neither means "on". */
export function factsOf([header = 0, opcode, ...operands]: Frame): Fact[] {
  const [first = 0xff] = operands;
  const of = (field: string, value: StateValue | undefined): Fact[] =>
    value === undefined || header >> 4 === BROADCAST ? [] : [[`cec.${CEC_DEVICES[header >> 4]}.${field}`, value]];
  const source = (address: string | undefined): Fact[] => (address ? [['cec.active_source', address]] : []);
  const vendor = Buffer.from(operands.slice(0, 3)).toString('hex');
  switch (opcode) {
    case Opcode.Standby:
      // From any other device this is an order, which the TV may ignore.
      return header >> 4 === 0 ? of('power', 'standby') : [];
    case Opcode.PowerStatus:
      return of('power', POWER[first]);
    case Opcode.Name:
      return of(
        'name',
        Buffer.from(operands)
          .toString('latin1')
          .replace(/[^\x20-\x7e]/g, '')
          .trim() || undefined,
      );
    case Opcode.Vendor:
      return of('vendor', operands.length >= 3 ? (VENDORS[vendor] ?? vendor) : undefined);
    case Opcode.PhysicalAddress:
      return of('address', physicalAddress(operands));
    case Opcode.Version:
      return of('version', VERSIONS[first]);
    case Opcode.DeckStatus:
      return of('deck', DECK[first - 0x11]);
    case Opcode.AudioStatus:
      return operands.length === 0
        ? []
        : [...of('muted', first >= 0x80), ...of('volume', (first & 0x7f) <= 100 ? first & 0x7f : undefined)];
    case Opcode.RoutingChange:
      return source(physicalAddress(operands.slice(2)));
    case Opcode.ActiveSource:
    case Opcode.SetStreamPath:
      return source(physicalAddress(operands));
    default:
      return [];
  }
}
