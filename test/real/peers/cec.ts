import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { folderWith } from '../../support/project.ts';
import { launch } from './process.ts';

/** A simulated USB adapter, with a TV and a receiver behind it, for the real cec-client to open. */
export async function cecBus(...flags) {
  const adapter = join(folderWith(), 'cec');
  const bus = launch('python3', [join(import.meta.dirname, 'cec-bus.py'), adapter, ...flags]);
  await bus.printed(/ready/);
  return {
    adapter,
    /** Frames such as `01:44:01`, or `unplug` and `plug`. */
    put: (...lines) => bus.child.stdin.write(`${lines.join('\n')}\n`),
    /** The frames that cec-client has transmitted. */
    sent: () => [...bus.output.matchAll(/^tx (\S+)/gm)].map(([, frame]) => frame),
    /** The ids of the cec-clients that were started on this adapter. */
    clients: () =>
      execFileSync('ps', ['-eww', '-o', 'pid=,args='], { encoding: 'utf8' })
        .split('\n')
        .filter((line) => /^\s*\d+ cec-client /.test(line) && line.endsWith(adapter))
        .map((line) => Number.parseInt(line, 10)),
    stop: () => bus.stop('SIGTERM'),
  };
}
