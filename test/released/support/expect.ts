import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';

export const PATIENCE = 60_000;
const DEADLINE = 15_000;
const TYPES = new Map([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
]);

/** An object may have more fields than expected, since later releases add some. `String` stands for any string. */
export function fits(actual, expected) {
  if (TYPES.has(expected)) return typeof actual === TYPES.get(expected);
  if (expected instanceof RegExp) return typeof actual === 'string' && expected.test(actual);
  if (Buffer.isBuffer(expected)) return Buffer.isBuffer(actual) && expected.equals(actual);
  if (expected === null || typeof expected !== 'object') return actual === expected;
  if (actual === null || typeof actual !== 'object') return false;
  if (Array.isArray(expected) && !(Array.isArray(actual) && actual.length === expected.length)) return false;
  return Object.entries(expected).every(([key, value]) => fits(actual[key], value));
}

const show = (value) => inspect(value, { depth: 6, maxArrayLength: 300 });

export function assertFits(actual, expected) {
  if (!fits(actual, expected)) assert.fail(`expected ${show(expected)}\nbut found ${show(actual)}`);
}

export function assertHas(list, expected) {
  const found = list.find((item) => fits(item, expected));
  if (found === undefined) assert.fail(`expected ${show(expected)}\namong ${show(list)}`);
  return found;
}

export async function eventually(check) {
  for (const limit = Date.now() + DEADLINE; ; await sleep(10)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > limit) throw error;
    }
  }
}

export const arrives = (list, expected) => eventually(() => assertHas(list, expected));

/** Tests that run side by side, so that the waits of one are filled by the process starts of another. */
export function together(tests) {
  let running;
  before(() => {
    running = new Map(Object.entries(tests).map(([title, test]) => [title, test()]));
    for (const result of running.values()) result.catch(() => {});
  });
  for (const title of Object.keys(tests)) it(title, () => running.get(title));
}
