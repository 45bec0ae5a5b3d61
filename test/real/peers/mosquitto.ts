import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { folderWith } from '../../support/project.ts';
import { eventually } from '../../support/running.ts';
import { finish, launch } from './process.ts';

/** The real broker, spoken to through its own clients. `config` adds lines to its mosquitto.conf. */
export async function realMosquitto({ port = 1883, config = 'allow_anonymous true' } = {}) {
  const file = join(folderWith({ conf: `user root\nlistener ${port} 127.0.0.1\n${config}\n` }), 'conf');
  const to = ['-h', '127.0.0.1', '-p', String(port)];
  let running;
  const broker = {
    url: `mqtt://127.0.0.1:${port}`,
    publish: (topic, message, ...flags) =>
      finish('mosquitto_pub', [
        ...to,
        '-q',
        '1',
        '-t',
        topic,
        ...(message === undefined ? [] : ['-m', message]),
        ...flags,
      ]),
    /** Prints a line `TOPIC PAYLOAD` for each message. */
    subscribe: (filter) => launch('mosquitto_sub', [...to, '-v', '-t', filter]),
    signal: (name) => running.child.kill(name),
    async start() {
      running = launch('mosquitto', ['-c', file]);
      await eventually(async () => {
        const probe = connect(port, '127.0.0.1');
        await once(probe, 'connect');
        probe.destroy();
      });
    },
    kill: (signal) => running.stop(signal),
    stop: () => running.stop(),
  };
  await broker.start();
  return broker;
}
