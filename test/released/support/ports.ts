import { once } from 'node:events';
import { createServer } from 'node:net';

/** Above the ports that browsers refuse, and below those that the system gives to a fake that listens on port 0. */
const [FIRST, COUNT] = [12_000, 10_000];

function listening(port) {
  const server = createServer().listen(port, '127.0.0.1');
  return once(server, 'listening').then(
    () => server.unref(),
    () => undefined,
  );
}

/** A free port on loopback, which no other test gets. This process keeps listening on its twin, to tell the others so. */
export async function freePort() {
  for (let port = FIRST; port < FIRST + COUNT; port++) {
    const server = (await listening(port + COUNT)) && (await listening(port));
    if (!server) continue;
    await new Promise((closed) => server.close(closed));
    return port;
  }
  throw new Error('No port is free.');
}
