import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { folderWith } from './project.ts';

/** A lircd socket that broadcasts what it is told to, and gives each command to `onCommand`. */
export async function fakeLircd({ path = join(folderWith(), 'lircd'), onCommand = (_line) => '' } = {}) {
  const clients = new Set();
  const server = createServer((client) => {
    clients.add(client);
    lircd.connections++;
    client.on('close', () => clients.delete(client)).on('error', () => {});
    client.on('data', (line) => client.write(onCommand(line.toString().trimEnd())));
  }).listen(path);
  const lircd = {
    path,
    connections: 0,
    write(text) {
      for (const client of clients) client.write(text);
    },
    press: (...keys) => lircd.write(keys.map((key) => `0000000000000001 00 ${key} sofa\n`).join('')),
    stop() {
      for (const client of clients) client.destroy();
      return new Promise((done) => server.close(done));
    },
  };
  await once(server, 'listening');
  return lircd;
}
