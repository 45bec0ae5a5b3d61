import { CEC_DEVICES, TV } from '../../base/room.ts';
import type { Device, DeviceContext } from '../device.ts';
import { type Bus, openBus } from './bus.ts';
import { type Seat, superviseClient } from './client.ts';
import { sendCommand } from './commands.ts';
import { describeFrame } from './describe.ts';
import { readCecKeys } from './keys.ts';
import { type Frame, formatFrame } from './line.ts';
import { refreshState } from './refresh.ts';
import type { CecSettings } from './settings.ts';
import { type Fact, factsOf } from './state.ts';

const STANDBY = 0x36;
const ACTIVE_SOURCE = 0x82;

export function startCec(settings: CecSettings, context: DeviceContext): Device {
  const { name, clock, emit, state, report } = context;
  const keys = readCecKeys(clock, name, settings.release_timeout, emit);
  let live: { bus: Bus; refresh: ReturnType<typeof refreshState> } | undefined;

  function learn(frame: Frame): void {
    // These announce a change, where the others answer a question.
    const witnessed = [STANDBY, 0x80, ACTIVE_SOURCE, 0x86].includes(frame[1] ?? 0);
    for (const [path, value] of factsOf(frame)) set(path, value, witnessed);
  }

  function set(path: string, value: Fact[1], witnessed: boolean): void {
    const isTvGoingOff = path === 'cec.tv.power' && value === 'standby' && state.get(path) === 'on';
    state.set(path, value, witnessed);
    if (isTvGoingOff) state.clear((other) => other === 'cec.active_source');
  }

  /** Silence counts as off. Every bus has a TV, but other devices only once they have spoken. */
  function onSilent(device: number): void {
    const own = `cec.${CEC_DEVICES[device]}.`;
    if (device === TV || state.get(`${own}power`) !== undefined) set(`${own}power`, 'standby', false);
    state.clear((path) => path.startsWith(own) && path !== `${own}power`);
  }

  function onSent(frame: Frame): void {
    if (frame[1] === ACTIVE_SOURCE) learn(frame);
    live?.refresh.hear(frame);
  }

  function onSeat(seat: Seat | undefined): void {
    keys.reset();
    live?.bus.close();
    live?.refresh.stop();
    state.clear();
    const bus = seat && openBus(clock, seat, onSent);
    live = bus && { bus, refresh: refreshState(clock, bus, onSilent) };
  }

  function onFrame(frame: Frame, incoming: boolean, ours: boolean): void {
    if (ours) keys.hear(frame);
    report(() => ({
      type: 'frame',
      device: name,
      direction: incoming ? 'in' : 'out',
      frame: formatFrame(frame),
      meaning: describeFrame(frame),
    }));
    if (!incoming) return;
    live?.bus.hear(frame);
    live?.refresh.hear(frame);
    learn(frame);
  }

  return {
    ...superviseClient(settings, context, { onSeat, onFrame }),
    cec: {
      get ready() {
        return live !== undefined;
      },
      send: (command) =>
        live
          ? sendCommand(live.bus, command, live.refresh.hasReceiver)
          : Promise.reject(new Error('the CEC adapter was lost')),
    },
  };
}
