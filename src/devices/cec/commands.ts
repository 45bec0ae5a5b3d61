import type { Bus } from './bus.ts';
import { AUDIO, BROADCAST, CEC_DEVICES, type CecCommand, Opcode, TV } from './protocol.ts';

const KEYS = { 'volume up': 0x41, 'volume down': 0x42, mute: 0x43, on: 0x6d };

/** A device that refuses the question is there, but its power is `unknown`. */
export async function askPower(bus: Bus, device: number): Promise<'on' | 'standby' | 'silent' | 'unknown'> {
  const answer = await bus.ask(device, [Opcode.GivePowerStatus], Opcode.PowerStatus);
  if (!answer) return 'silent';
  const [status] = answer;
  return status === undefined ? 'unknown' : status % 2 === 0 ? 'on' : 'standby';
}

/** `hasReceiver` says whether the sound goes through an AV receiver that is on. */
export async function sendCommand(bus: Bus, command: CecCommand, hasReceiver: () => Promise<boolean>): Promise<void> {
  const tap = (to: number, key: number) =>
    bus.send(bus.frame(to, Opcode.KeyPressed, key), bus.frame(to, Opcode.KeyReleased));
  switch (command.do) {
    case 'frame':
      return bus.send(command.frame);
    case 'on':
      // Not the power key, which toggles on some receivers.
      return command.to === TV ? bus.send(bus.frame(TV, Opcode.ImageViewOn)) : tap(command.to, KEYS.on);
    case 'standby':
      return bus.send(bus.frame(command.to, Opcode.Standby));
    case 'toggle': {
      // Many TVs answer nothing in standby.
      const power = await askPower(bus, command.to);
      if (power === 'unknown') throw new Error(`${CEC_DEVICES[command.to]} refuses to say whether it is on`);
      return sendCommand(bus, { do: power === 'on' ? 'standby' : 'on', to: command.to }, hasReceiver);
    }
    case 'input':
      return bus.send(bus.frame(BROADCAST, Opcode.ActiveSource, command.port << 4, 0));
    case 'active':
      return bus.send(
        bus.frame(BROADCAST, Opcode.ActiveSource, bus.adapter.physical >> 8, bus.adapter.physical & 0xff),
      );
    default:
      return tap(command.to ?? ((await hasReceiver()) ? AUDIO : TV), KEYS[command.do]);
  }
}
