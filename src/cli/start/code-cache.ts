// Compiling is most of a start, so the bundle's bytecode is kept in a file beside it. Being there, it can be written only
// by whoever could change the code itself. Node has such a cache of its own from version 22 on, but none for 20.
import { attempt } from '../../base/errors.ts';

// An import would first load all that each of these has, though little of it is used.
const { readFileSync, renameSync, rmSync, writeFileSync } = process.getBuiltinModule('node:fs');
const { createRequire } = process.getBuiltinModule('node:module');
const { pathToFileURL } = process.getBuiltinModule('node:url');
const { Script } = process.getBuiltinModule('node:vm');
const { crc32 } = process.getBuiltinModule('node:zlib');

const VERSION = 1;
const HEADER = 4;

/**
 * Runs a bundle, which is one function of `module`, `require` and its own URL. Without bytecode that fits, it only starts
 * more slowly.
 */
export function loadBundle<Exports>(file: string) {
  const cache = `${file}.cache`;
  const source = readFileSync(file);
  // V8 would run bytecode that is damaged, or made from other code of the same length, or for another processor.
  const ofSource = crc32(source, crc32(`${VERSION} ${process.version} ${process.arch}`));

  function readBytecode(): Buffer | undefined {
    const stored = attempt(() => readFileSync(cache));
    if (!stored || stored.length <= HEADER) return undefined;
    const bytecode = stored.subarray(HEADER);
    return stored.readUInt32BE() === crc32(bytecode, ofSource) ? bytecode : undefined;
  }

  const script = new Script(source.toString(), { filename: file, cachedData: readBytecode() });
  const module = { exports: {} as Exports };
  script.runInThisContext()(module, createRequire(file), pathToFileURL(file).href);
  return {
    exports: module.exports,
    isCached: script.cachedDataRejected === false,
    /** Keeps the bytecode of all that has run so far. It serves only a Node with the same flags for V8. */
    saveCache(): void {
      const [bytecode, header, draft] = [script.createCachedData(), Buffer.alloc(HEADER), `${cache}.${process.pid}`];
      header.writeUInt32BE(crc32(bytecode, ofSource));
      try {
        writeFileSync(draft, Buffer.concat([header, bytecode]));
        renameSync(draft, cache);
      } finally {
        rmSync(draft, { force: true });
      }
    },
  };
}
