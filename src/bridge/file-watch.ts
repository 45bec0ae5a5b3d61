import { type FSWatcher, realpathSync, watch } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { type Clock, createAlarm } from '../base/clock.ts';
import { cause, errorCode } from '../base/errors.ts';
import type { Log } from '../base/log.ts';

/** Editors save in several steps. This waits for the last. */
const QUIET = 200;

function withTarget(path: string): string[] {
  try {
    return [resolve(path), realpathSync(path)];
  } catch {
    return [resolve(path)];
  }
}

/** Calls back when one of the files is saved. It watches their folders, as many editors replace a file. */
export function watchFiles(clock: Clock, log: Log, onChange: () => void) {
  const alarm = createAlarm(clock);
  let watchers: FSWatcher[] = [];

  function follow(files: readonly string[]): void {
    const paths = files.flatMap(withTarget);
    const old = watchers;
    watchers = [...new Set(paths.map((path) => dirname(path)))].flatMap((folder) => {
      const names = paths.filter((path) => dirname(path) === folder).map((path) => basename(path));
      try {
        return watch(folder, (_, name) => names.includes(name ?? '') && alarm.set(QUIET, onChange)).on(
          'error',
          () => {},
        );
      } catch (error) {
        if (errorCode(error) !== 'ENOENT') log.warn(`cannot watch ${folder}: ${cause(error)}. Reload with SIGHUP.`);
        return [];
      }
    });
    for (const watcher of old) watcher.close();
  }

  return {
    follow,
    stop() {
      follow([]);
      alarm.cancel();
    },
  };
}
