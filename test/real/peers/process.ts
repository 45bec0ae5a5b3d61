import { spawn } from 'node:child_process';
import { eventually } from '../../support/running.ts';

const children = new Set();
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

/** A child that ends with this process. `output` has the end of all that it printed. */
export function launch(program, args, options = {}) {
  const child = spawn(program, args, { ...options, env: { ...process.env, ...options.env } });
  children.add(child);
  const exited = new Promise((resolve) => child.on('exit', (status) => resolve(status)).on('error', resolve)).finally(
    () => children.delete(child),
  );
  const running = {
    child,
    exited,
    output: '',
    /** Waits until `pattern` has been printed `times` times. */
    printed: (pattern, times = 1, limit = 20_000) =>
      eventually(() => {
        if ((running.output.match(new RegExp(pattern, 'g'))?.length ?? 0) < times)
          throw new Error(`${program} never printed ${pattern} ${times} times:\n${running.output.slice(-3000)}`);
      }, limit),
    stop(signal = 'SIGKILL') {
      child.kill(signal);
      return exited;
    },
  };
  child.stdin?.on('error', () => {});
  for (const stream of [child.stdout, child.stderr]) {
    stream?.on('data', (text) => {
      running.output = (running.output + text).slice(-1e6);
    });
  }
  return running;
}

/** Runs a program to its end, without blocking the peers that live in this process. */
export async function finish(program, args, options = {}) {
  const running = launch(program, args, options);
  const status = await new Promise((resolve) => running.child.on('close', resolve));
  return { status, output: running.output };
}
