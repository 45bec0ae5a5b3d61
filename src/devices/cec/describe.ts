import { cecKeyName } from './keys.ts';
import { CEC_DEVICES, type Frame, Opcode } from './protocol.ts';
import { factsOf } from './state.ts';

const inWords = (name: string) => name.replace('WithId', '').replace(/\B[A-Z]/g, ' $&');
const names = new Map<number, string>(
  Object.entries(Opcode).map(([name, code]) => [code, inWords(name).toLowerCase()]),
);

/** `tv > recorder1: key pressed KEY_UP` */
export function describeFrame(frame: Frame): string {
  const [header = 0, opcode, operand] = frame;
  const what = opcode === undefined ? 'poll' : (names.get(opcode) ?? `opcode 0x${opcode.toString(16)}`);
  const facts = opcode === Opcode.Standby ? [] : factsOf(frame).map(([, value]) => value);
  const detail = opcode === Opcode.KeyPressed && operand !== undefined ? [cecKeyName(operand)] : facts;
  return [`${CEC_DEVICES[header >> 4]} > ${CEC_DEVICES[header & 0xf]}: ${what}`, ...detail].join(' ');
}
