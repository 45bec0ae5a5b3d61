import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { join } from 'node:path';
import { installation } from '../../test/real/peers/bridge.ts';
import { plugIn } from '../../test/support/input-records.ts';
import { lircWords, press } from '../../test/support/ir-signals.ts';
import { inTurns, median, round, row } from './figures.ts';

/** The frame ends with its last pulse, as it does from a receiver that has not timed out yet. */
export async function pulseToDatagram() {
  const sink = createSocket('udp4').bind(0, '127.0.0.1');
  await once(sink, 'listening');
  const config = `kodi: { event_port: ${sink.address().port}, rpc_port: false }\nhttp: false
devices: { raw: { type: mode2, path: in, keytable: t } }`;
  const installed = installation(config, { t: '# table sofa, type: NEC\n0x408 KEY_UP' });
  const receiver = await plugIn(join(installed.folder, 'in'));
  const running = installed.start();
  await running.printed(/raw: reading/);
  const frame = lircWords(press({ protocol: 'nec', scancode: 0x408 }).slice(0, -1));
  let arrived = (_at) => {};
  sink.on('message', (datagram) => datagram[35] & 2 && arrived(performance.now()));
  async function timePress() {
    const [sentAt, at] = [
      performance.now(),
      new Promise((resolve) => {
        arrived = resolve;
      }),
    ];
    await receiver.write(frame);
    return (await at) - sentAt;
  }
  const { nec } = await inTurns({ nec: timePress }, 100, () => 60);
  row("A NEC frame's last pulse to datagram, median", `${round(median(nec))} ms`, '', '15 ms', median(nec) <= 15);
  await Promise.all([running.stop(), receiver.stop()]);
  sink.close();
}
