import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join, resolve } from 'node:path';

/** Starts the built command in `folder`. `exited` gives its status with all that it printed. */
export function command(folder, args, env = {}) {
  const child = spawn(process.execPath, [resolve('dist/main.js'), ...args], {
    cwd: folder,
    env: { PATH: process.env.PATH, HOME: folder, STATE_DIRECTORY: join(folder, 'state'), ...env },
  });
  const run = { child, out: '', err: '' };
  child.stdout.on('data', (text) => Object.assign(run, { out: run.out + text }));
  child.stderr.on('data', (text) => Object.assign(run, { err: run.err + text }));
  const exited = once(child, 'close').then(([status]) => ({ status, out: run.out, err: run.err }));
  return Object.assign(run, {
    exited,
    stop() {
      child.kill();
      return exited;
    },
  });
}
