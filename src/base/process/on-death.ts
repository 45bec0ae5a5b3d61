import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';

/**
 * Leaves a shell waiting, which runs `script` if the bridge dies. The result calls that off (true), or has it run now
 * (false). `args` are its "$@", and `socket` is its descriptor 3.
 */
export function onDeath(script: string, args: string[], socket?: Socket): (calledOff: boolean) => void {
  const child = spawn('/bin/sh', ['-c', `read -r _ || { ${script}; }`, 'sh', ...args], {
    stdio: ['pipe', 'ignore', 'ignore', socket ?? 'ignore'],
    detached: true,
  });
  child.on('error', () => {}).stdin?.on('error', () => {});
  return (calledOff) => void (child.stdin?.writable && child.stdin.end(calledOff ? '\n' : ''));
}
