import { execFileSync } from 'node:child_process';
import { open } from 'node:fs/promises';

/** A `js_event`. `type` is 1 for a button and 2 for an axis, plus 0x80 for the state at the start. */
export function jsEvent(type, number, value) {
  const bytes = Buffer.alloc(8);
  bytes.writeInt16LE(value, 4);
  bytes.set([type, number], 6);
  return bytes;
}

/** An `input_event`. `type` is 1 for a key and 3 for an axis. */
export function inputEvent(type, code, value, bits = 64) {
  const bytes = Buffer.alloc(bits / 4 + 8, 0xaa);
  bytes.writeUInt16LE(type, bytes.length - 8);
  bytes.writeUInt16LE(code, bytes.length - 6);
  bytes.writeInt32LE(value, bytes.length - 4);
  return bytes;
}

/** Plugs a FIFO in at `path`. `stop` pulls it out. */
export async function plugIn(path) {
  execFileSync('mkfifo', [path]);
  const file = await open(path, 'r+');
  return {
    write: (...records) => file.write(Buffer.concat(records)),
    async stop() {
      execFileSync('rm', ['-f', path]);
      await file.close();
    },
  };
}
