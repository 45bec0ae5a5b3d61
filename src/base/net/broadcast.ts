import { DgramAsPromised } from 'dgram-as-promised';
import type { Endpoint } from '../values.ts';

/** Sends one datagram, to an address that may be a broadcast one. */
export async function broadcast(datagram: Buffer, { host, port }: Endpoint): Promise<void> {
  const socket = DgramAsPromised.createSocket(host.includes(':') ? 'udp6' : 'udp4');
  try {
    await socket.bind();
    socket.setBroadcast(true);
    await socket.send(datagram, port, host);
  } finally {
    await socket.close();
  }
}
