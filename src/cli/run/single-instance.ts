import { realpathSync } from 'node:fs';
import { createServer } from 'node:net';
import { sleep, systemClock } from '../../base/clock.ts';
import { errorCode } from '../../base/errors.ts';
import { clientToken } from '../../kodi/eventserver/packet.ts';

/** The bridge before this one may still be letting go of its adapter. */
const TRIES = 16;
const PAUSE = 250;

/**
 * False when another bridge runs with this config: the two would double every key. The lock is an abstract socket,
 * which the kernel frees however its owner ends.
 */
export async function isSingleInstance(config: string | undefined): Promise<boolean> {
  const name = `\0kodi-bridge ${config === undefined ? 'defaults' : clientToken(realpathSync(config))}`;
  for (let tries = 0; tries < TRIES; tries++) {
    const error = await new Promise((done) => {
      createServer((socket) => socket.destroy())
        .on('error', done)
        .listen(name, () => done(undefined))
        .unref();
    });
    if (errorCode(error) !== 'EADDRINUSE') return true;
    await sleep(systemClock, PAUSE);
  }
  return false;
}
