import { onDeath } from '../../base/on-death.ts';
import type { lircAddress } from './settings.ts';

const SAY = `const [to, line] = process.argv.slice(1);
require('node:net').connect(JSON.parse(to)).on('data', process.exit.bind(process, 0)).write(line + '\\n');
setTimeout(process.exit, 2000);`;

/**
 * Has `command` sent to lircd if the bridge dies before it calls that off. lircd goes on sending after
 * its client has gone, and a volume key that is sent for a minute can break loudspeakers.
 */
export function leaveLastWord(address: ReturnType<typeof lircAddress>, command: string): (calledOff: boolean) => void {
  return onDeath('exec "$@"', [process.execPath, '-e', SAY, JSON.stringify(address), command]);
}
