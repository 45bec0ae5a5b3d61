// The bridge inside the add-on. Lines of JSON come in with the add-on's settings, and go out with what the TV should show.
import { once } from 'node:events';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { IDLE_TICK, systemClock, untilTick } from '../../base/clock.ts';
import { cause } from '../../base/errors.ts';
import { watchFiles } from '../../base/file-watch.ts';
import { createLog, redact } from '../../base/log.ts';
import { splitLines } from '../../base/split.ts';
import { valueAt } from '../../base/values.ts';
import { withEnvFile } from '../../config/env-file.ts';
import { type Loaded, loadSetup, type Setup } from '../../config/load.ts';
import { newToken, saveSecrets, writeStarter } from '../../config/starter.ts';
import { parseJson } from '../../events/payload.ts';
import { serve } from '../run/serve.ts';
import { isAnotherRunning, isSingleInstance } from '../run/single-instance.ts';
import { phoneLink } from '../shared/phone-link.ts';
import { untilStopped } from '../shared/terminal.ts';
import { readSettings } from './settings.ts';

const CONFIG = 'kodi-bridge.yaml';
const ANOTHER_RUNS = 3;
/** Once Kodi has gone, nobody is left to end a bridge that does not stop by itself. */
const STOP_WAIT = 3000;
const MAX_SHOWN = 3;
const MAX_UNREAD = 1024 * 1024;

function tell(message: { log: string } | { id: string; title?: string; lines?: string[]; picture?: string }): void {
  if (process.stdout.writableLength < MAX_UNREAD) process.stdout.write(`${JSON.stringify(message)}\n`);
}

async function showLink(http: Setup['http'] | undefined): Promise<void> {
  if (!http)
    return tell({ id: 'link', title: 'There is no page', lines: [`${CONFIG} turns it off, or has a mistake.`] });
  const [{ generate }, { toPngBuffer }] = await Promise.all([import('lean-qr'), import('lean-qr/extras/node_export')]);
  const link = phoneLink(http);
  // Kodi keeps a picture by its name.
  const picture = resolve(`state/link/${newToken()}.png`);
  rmSync('state/link', { recursive: true, force: true });
  mkdirSync('state/link', { recursive: true, mode: 0o700 });
  writeFileSync(picture, toPngBuffer(generate(link), { scale: 12, off: [255, 255, 255] }));
  const advice = link.includes('//127.0.0.1:')
    ? "No phone can open it yet: this machine has no network, or the add-on's settings keep the page from it."
    : "Point your phone's camera at the code, or type the address. The add-on's settings show it again.";
  tell({ id: 'link', title: 'kodi-bridge on your phone', lines: [advice, '', ...link.split(/(?=#)/)], picture });
}

export async function runInKodi(): Promise<number> {
  const log = createLog(
    (level, message) => level !== 'debug' && tell({ log: level === 'info' ? message : `${level}: ${message}` }),
  );
  let settings: unknown;
  let http: Setup['http'] | undefined;
  let reload: () => unknown = () => {};
  let shownFaults = '';
  let status = 0;

  function load(): Loaded {
    const token = withEnvFile(CONFIG, {}, undefined).env.BRIDGE_TOKEN ?? '';
    const { defaults, env, faults } = readSettings(settings, token);
    const loaded = loadSetup(CONFIG, { ...process.env, ...env }, { defaults });
    const errors = loaded.problems.filter(({ severity }) => severity === 'error');
    const lines = [...faults, ...errors.map(({ file, line, message }) => redact(`${file}, line ${line}: ${message}`))];
    const where =
      errors.length > 0 ? ['', `This message goes once you have mended it. The file is in ${process.cwd()}`] : [];
    const fault = lines.length > 0 && {
      title: 'kodi-bridge has found a mistake',
      lines: [...lines.slice(0, MAX_SHOWN), ...where],
    };
    if (lines.join() !== shownFaults) {
      tell({ id: 'config', ...fault });
      for (const line of lines.slice(0, MAX_SHOWN)) log.error(line);
    }
    shownFaults = lines.join();
    if (loaded.setup) http = loaded.setup.http;
    return loaded;
  }

  async function hear(message: unknown): Promise<void> {
    const link = valueAt(message, 'link');
    settings = valueAt(message, 'settings') ?? settings;
    if (link === 'new') saveSecrets(CONFIG, { BRIDGE_TOKEN: newToken() }, { replace: true });
    if (link !== 'show') await reload();
    if (link) await showLink(http);
  }

  const stopped = untilStopped();
  const stop = () => process.emit('SIGTERM');
  void stopped.then(() => setTimeout(() => process.exit(status), STOP_WAIT));
  process.stdout.on('error', stop);
  const onLine = (line: string) => void hear(parseJson(line)).catch((error: unknown) => log.error(cause(error)));
  process.stdin.on('data', splitLines(onLine)).on('close', stop);
  await Promise.race([once(process.stdin, 'data'), stopped]);

  if (!existsSync(CONFIG)) writeStarter(CONFIG, {});
  saveSecrets(CONFIG, { BRIDGE_TOKEN: newToken() });
  if (isAnotherRunning(CONFIG) || !(await isSingleInstance(CONFIG))) return ANOTHER_RUNS;
  // A service may start after Kodi does.
  (function giveWay() {
    if (!isAnotherRunning(CONFIG)) return void systemClock.after(untilTick(systemClock, 3 * IDLE_TICK), giveWay);
    status = ANOTHER_RUNS;
    stop();
  })();

  // Nobody would start it again after the mistake is mended, so it waits for that.
  const watching = watchFiles(systemClock, () => reload());
  const valid = new Promise<Loaded & { setup: Setup }>((resolve) => {
    reload = () => {
      const { setup, ...rest } = load();
      if (setup) resolve({ setup, ...rest });
      else watching.follow(rest.files);
    };
    reload();
  });
  const first = await Promise.race([valid, stopped]);
  watching.stop();
  if (!first) return status;
  tell({ id: 'start' });
  if (!existsSync('state/link')) await showLink(http).catch((error: unknown) => log.error(cause(error)));
  const onReload = (given: () => unknown) => {
    reload = given;
  };
  await serve({ log, first, load, stopped, onReload });
  return status;
}
