import { createSocket } from 'node:dgram';
import type { Clock } from '../base/clock.ts';
import { encodeMessage } from './packet.ts';

const PROBE_WAIT = 100;

/**
 * The EventServer never answers, but a machine refuses a packet for a port that is closed. So false is certain, and
 * true may also be a machine that is switched off.
 */
export function probeEventServer(clock: Clock, address: string, port: number, token: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = createSocket(address.includes(':') ? 'udp6' : 'udp4');
    let open = true;
    const finish = (listening: boolean) => {
      timer.cancel();
      if (open) socket.close();
      open = false;
      resolve(listening);
    };
    const timer = clock.after(PROBE_WAIT, () => finish(true));
    socket.on('error', () => finish(false));
    socket.on(
      'connect',
      () => open && socket.send(encodeMessage({ type: 'ping' }, token), (error) => error && finish(false)),
    );
    socket.connect(port, address);
  });
}
