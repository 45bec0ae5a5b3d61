import { watch } from 'node:fs';
import { basename, dirname } from 'node:path';

/**
 * Tells when an adapter's file goes or is replaced, which takes libcec 11 to 19 s to notice. Returns what ends the watch.
 * Where it cannot watch, libcec's own report still comes.
 */
export function watchUnplug(path: string, onUnplug: () => void): () => void {
  try {
    // The folder, because a file that cec-client holds open reports its removal only once it is closed.
    const watcher = watch(dirname(path), { persistent: false }, (event, name) => {
      if (event === 'rename' && name === basename(path)) onUnplug();
    });
    watcher.on('error', () => {});
    return () => watcher.close();
  } catch {
    return () => {};
  }
}
