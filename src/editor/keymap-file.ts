// The editor's own file: each change replaces it at once or not at all, and can be undone.
import { existsSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { attempt, cause, RequestError } from '../base/errors.ts';
import type { Problem } from '../parsing/problem.ts';
import { decodeText, readLimited } from '../parsing/text-file.ts';

const MAX_BYTES = 256 * 1024;
const MAX_UNDO = 20;
const EMPTY = Buffer.from(
  "# kodi-bridge's page saves keys here. You may edit this too: your changes and comments stay.\nversion: 1\n",
);

/** `problemsIn` tells what would be wrong with a file as a keymap. */
export function openKeymapFile(path: string, problemsIn: (path: string) => Problem[]) {
  const earlier: Buffer[] = [];
  /** What was written last. If the file differs, somebody has edited it, and undo would lose that. */
  let written: Buffer | undefined;

  const read = () => (existsSync(path) ? readLimited(path, MAX_BYTES) : EMPTY);

  function refuseErrors(file: string, lead: string): void {
    const error = problemsIn(file).find(({ severity }) => severity === 'error');
    if (error) throw new RequestError(409, `${lead} ${path}, line ${error.line}: ${error.message}`);
  }

  function write(bytes: Buffer): void {
    if (bytes.length > MAX_BYTES) throw new RequestError(413, `${path} is limited to ${MAX_BYTES / 1024} kB`);
    const target = attempt(() => realpathSync(path)) ?? path;
    const draft = `${target}.new`;
    try {
      mkdirSync(dirname(target), { recursive: true });
      writeFileSync(draft, bytes, { mode: attempt(() => statSync(target).mode) ?? 0o644, flush: true });
      refuseErrors(draft, 'Nothing is saved, as that would leave a mistake in');
      renameSync(draft, target);
      written = bytes;
    } catch (error) {
      attempt(() => rmSync(draft));
      throw error instanceof RequestError ? error : new RequestError(500, `cannot write ${path}: ${cause(error)}`);
    }
  }

  const canUndo = () => earlier.length > 0 && attempt(() => written?.equals(read())) === true;

  return {
    canUndo,
    change(edit: (text: string) => string): void {
      if (existsSync(path)) refuseErrors(path, 'Nothing is saved. First mend');
      const before = read();
      const text = decodeText(before);
      const after = edit(text);
      if (after === text) return;
      if (!canUndo()) earlier.length = 0;
      write(Buffer.from(before.includes('\r') ? after.replaceAll('\n', '\r\n') : after));
      if (earlier.push(before) > MAX_UNDO) earlier.shift();
    },
    undo(): void {
      const before = earlier.at(-1);
      if (!before) throw new RequestError(409, 'there is nothing to undo');
      if (!canUndo()) throw new RequestError(409, `${path} has been edited since, and undo would lose that`);
      write(before);
      earlier.pop();
    },
  };
}
