import assert from 'node:assert/strict';
import { setTimeout as pause } from 'node:timers/promises';
import { createBridge } from '../../src/app/bridge.ts';
import { systemClock } from '../../src/base/clock.ts';
import { memoryLog } from './memory-log.ts';
import { load } from './project.ts';

/** Waits for sockets to deliver: retries `check` until it neither throws nor returns false. */
export async function eventually(check, limit = process.env.SLOW_MACHINE ? 90_000 : 30_000) {
  for (const end = Date.now() + limit; ; await pause(5)) {
    try {
      const result = await check();
      assert.notEqual(result, false, `never true: ${check}`);
      return result;
    } catch (error) {
      if (Date.now() > end) throw error;
    }
  }
}

/** Gives a function that registers something with `stop()`, to be stopped after the test. */
export function stopAfterEach() {
  const started = [];
  afterEach(async () => {
    for (const part of started.splice(0).reverse()) await part.stop();
  });
  return async (starting) => {
    const part = await starting;
    started.push(part);
    return part;
  };
}

/** A bridge in this process. */
export async function runBridge(config, files = {}, options = {}) {
  const { setup, messages, folder } = load(
    /^\s*http:/m.test(config) ? config : `${config}\n${/^\n( *)/.exec(config)?.[1] ?? ''}http: false`,
    files,
  );
  assert.ok(setup, messages.join('\n'));
  const log = memoryLog();
  const bridge = createBridge(setup, { clock: systemClock, log, ...options });
  await bridge.apply(setup);
  const allUp = () => eventually(() => bridge.monitor.links().every(({ state }) => state === 'up'));
  return { ...bridge, log: log.lines, folder, allUp };
}

export { freePort } from '../released/support/ports.ts';
