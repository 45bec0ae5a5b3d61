import { CEC_DEVICES } from '../../base/room.ts';
import { cecKeyName } from './key-names.ts';
import type { Frame } from './line.ts';
import { factsOf } from './state.ts';

const OPCODES = `00 feature abort, 04 image view on, 0d text view on, 1a give deck status, 1b deck status,
  32 set menu language, 36 standby, 41 play, 42 deck control, 44 key pressed, 45 key released, 46 give name, 47 name,
  64 show text, 70 request system audio, 71 give audio status, 72 set system audio, 7a audio status,
  7d give system audio status, 7e system audio status, 80 routing change, 81 routing information, 82 active source,
  83 give physical address, 84 physical address, 85 request active source, 86 set stream path, 87 vendor,
  89 vendor command, 8a vendor key pressed, 8b vendor key released, 8c give vendor, 8d menu request, 8e menu status,
  8f give power status, 90 power status, 91 get menu language, 9d inactive source, 9e version, 9f get version,
  a0 vendor command, ff abort`;
const names = new Map(
  [...OPCODES.matchAll(/([\da-f]{2}) ([^,]+)/g)].map(([, code = '', name]) => [Number.parseInt(code, 16), name]),
);

/** `tv > recorder1: key pressed KEY_UP` */
export function describeFrame(frame: Frame): string {
  const [header = 0, opcode, operand] = frame;
  const what = opcode === undefined ? 'poll' : (names.get(opcode) ?? `opcode 0x${opcode.toString(16)}`);
  const facts = opcode === 0x36 ? [] : factsOf(frame).map(([, value]) => value);
  const detail = opcode === 0x44 && operand !== undefined ? [cecKeyName(operand)] : facts;
  return [`${CEC_DEVICES[header >> 4]} > ${CEC_DEVICES[header & 0xf]}: ${what}`, ...detail].join(' ');
}
