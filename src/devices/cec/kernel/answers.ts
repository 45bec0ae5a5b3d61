// What a TV asks of a player. The kernel answers for the name, vendor, version and physical address, and libcec for all.
import type { Adapter } from '../adapter.ts';
import { formatFrame } from '../line.ts';
import { BROADCAST, type Frame, Opcode } from '../protocol.ts';

const [POWER_ON, MENU_ACTIVE, UNKNOWN_OPCODE, INVALID_OPERAND] = [0, 0, 0, 3];
const LAST_MENU_REQUEST = 2;
/** Keys and reports. To refuse one would tell the sender that we cannot take them. */
const TAKEN_IN_SILENCE: number[] = [
  Opcode.FeatureAbort,
  Opcode.DeckStatus,
  Opcode.Standby,
  Opcode.Play,
  Opcode.DeckControl,
  Opcode.KeyPressed,
  Opcode.KeyReleased,
  Opcode.Name,
  Opcode.SetSystemAudio,
  Opcode.AudioStatus,
  Opcode.SystemAudioStatus,
  Opcode.VendorKeyPressed,
  Opcode.VendorKeyReleased,
  Opcode.MenuStatus,
  Opcode.PowerStatus,
  Opcode.Version,
  Opcode.VendorCommandWithId,
];
/** A Panasonic TV asks which keys a player takes, and sends only a few until it has this answer. */
const PANASONIC = {
  question: '89:10:01',
  answer: [0x89, 0x10, 0x02, 0xff, 0xff, 0, 5, 5, 0x45, 0x55, 0x5c, 0x58, 0x32],
};

const addressAt = (frame: Frame, index: number) => ((frame[index] ?? 0xff) << 8) | (frame[index + 1] ?? 0xff);

/** Gives what makes the frames that answer a frame. It takes our own frames too, to know when we are on screen. */
export function createAnswers(own: Pick<Adapter, 'address' | 'physical'>): (frame: Frame) => Frame[] {
  let isOnScreen = false;
  const to = (address: number, ...body: number[]) => [(own.address << 4) | address, ...body];
  const announce = () => [to(BROADCAST, Opcode.ActiveSource, own.physical >> 8, own.physical & 0xff)];

  function answerBroadcast(frame: Frame): Frame[] {
    const [header = 0, opcode] = frame;
    if (opcode === Opcode.RequestActiveSource) return isOnScreen && header >> 4 !== own.address ? announce() : [];
    if (opcode === Opcode.Standby) isOnScreen = false;
    if (opcode === Opcode.ActiveSource) isOnScreen = addressAt(frame, 2) === own.physical;
    if (opcode !== Opcode.SetStreamPath && opcode !== Opcode.RoutingInformation && opcode !== Opcode.RoutingChange)
      return [];
    // The viewer has chosen an input. Only if it is ours do we say so, and so we never switch the TV.
    isOnScreen = addressAt(frame, opcode === Opcode.RoutingChange ? 4 : 2) === own.physical;
    return isOnScreen ? announce() : [];
  }

  return (frame) => {
    const [header = 0, opcode, operand = 0] = frame;
    const from = header >> 4;
    if ((header & 0xf) === BROADCAST) return answerBroadcast(frame);
    if (opcode === undefined || from === own.address || from === BROADCAST) return [];
    const refuse = (reason: number) => [to(from, Opcode.FeatureAbort, opcode, reason)];
    if (opcode === Opcode.Standby) isOnScreen = false;
    if (opcode === Opcode.GivePowerStatus) return [to(from, Opcode.PowerStatus, POWER_ON)];
    // Some TVs pass keys on only while the player says that its menu is up.
    if (opcode === Opcode.MenuRequest)
      return operand > LAST_MENU_REQUEST ? refuse(INVALID_OPERAND) : [to(from, Opcode.MenuStatus, MENU_ACTIVE)];
    if (formatFrame(frame.slice(1, 4)) === PANASONIC.question) return [to(from, ...PANASONIC.answer)];
    const isPanasonicAnswer = formatFrame(frame.slice(1)) === formatFrame(PANASONIC.answer);
    return isPanasonicAnswer || TAKEN_IN_SILENCE.includes(opcode) ? [] : refuse(UNKNOWN_OPCODE);
  };
}
