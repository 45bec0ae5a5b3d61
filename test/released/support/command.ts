import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, cpSync, mkdirSync, mkdtempSync, openSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { fits } from './expect.ts';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
const MAIN = join(ROOT, 'dist/main.js');
const BATCH = fileURLToPath(new URL('batch.js', import.meta.url));
export const frozen = (path) => join(ROOT, 'test/released/1.0.0', path);

export { freePort } from './ports.ts';

let freeCores = availableParallelism();
const waiting = [];

async function inTurn(work) {
  if (freeCores > 0) freeCores--;
  else await new Promise((go) => waiting.push(go));
  try {
    return await work();
  } finally {
    if (waiting.length > 0) waiting.shift()();
    else freeCores++;
  }
}

function withJson(result) {
  try {
    return { ...result, json: JSON.parse(result.stdout) };
  } catch {
    return result;
  }
}

/** A temporary folder to run the command in. `close` ends everything that was started for it. */
export function createPlace() {
  const folder = mkdtempSync(join(tmpdir(), 'released-'));
  const endings = [];
  const path = (name) => join(folder, name);
  // With a config that does not exist, a command that is given none fails, and does not reach for the machine's Kodi.
  const env = { PATH: process.env.PATH, HOME: path('home'), KODI_BRIDGE_CONFIG: path('kodi-bridge.yaml') };

  const surroundings = (options = {}) => ({ cwd: path(options.cwd ?? '.'), env: { ...env, ...options.env } });

  function start(args, options = {}) {
    const child = spawn(process.execPath, [MAIN, ...args.map(String)], surroundings(options));
    const command = {
      child,
      stdout: '',
      stderr: '',
      ended: once(child, 'close').then(([status]) => status),
      stop(signal = 'SIGTERM') {
        child.kill(signal);
        return command.ended;
      },
    };
    for (const name of ['stdout', 'stderr'])
      child[name].setEncoding('utf8').on('data', (text) => {
        command[name] += text;
      });
    child.stdin.on('error', () => {});
    endings.push(() => command.stop('SIGKILL'));
    return command;
  }

  const run = (args, options = {}) =>
    inTurn(async () => {
      const command = start(args, options);
      command.child.stdin.end(options.input);
      const status = await command.ended;
      return withJson({ status, stdout: command.stdout, stderr: command.stderr });
    });

  /**
   * For commands that can be run twice. They share one process, only to save time: a run that does not give what is
   * `expected` there is repeated in a process of its own, and that result counts.
   */
  async function runAll(runs) {
    const list = JSON.stringify(runs.map(({ args, options }) => ({ args, ...surroundings(options) })));
    const batch = () =>
      promisify(execFile)(process.execPath, [BATCH, MAIN, list], { ...surroundings(), timeout: 15_000 });
    const results = await inTurn(batch)
      .then(({ stdout }) => JSON.parse(stdout).map(withJson))
      .catch(() => []);
    return Promise.all(
      runs.map(({ args, options, expected }, index) =>
        fits(results[index], expected) ? results[index] : run(args, options),
      ),
    );
  }

  function write(name, content, mode) {
    mkdirSync(dirname(path(name)), { recursive: true });
    const isData = typeof content === 'string' || Buffer.isBuffer(content);
    writeFileSync(path(name), isData ? content : JSON.stringify(content, null, 2), { mode });
    return path(name);
  }

  return {
    env,
    path,
    write,
    start,
    copy: (from, to = '.') => cpSync(frozen(from), path(to), { recursive: true }),
    run,
    runAll,
    /** Stands in for a device file. Gives the function that writes to it. */
    fifo(name) {
      execFileSync('mkfifo', [path(name)]);
      const file = openSync(path(name), 'r+');
      endings.push(() => closeSync(file));
      return (...parts) => writeSync(file, Buffer.concat(parts.map((part) => Buffer.from(part))));
    },
    async keep(starting) {
      const fake = await starting;
      endings.push(fake.stop);
      return fake;
    },
    async close() {
      for (const end of endings.splice(0).reverse()) await end();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
