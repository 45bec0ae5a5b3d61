import assert from 'node:assert/strict';
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { command } from '../support/command.ts';
import { press } from '../support/ir-signals.ts';
import { folderWith, load, loadKeymaps } from '../support/project.ts';
import { MB, times } from './support/home.ts';

const map = (count, make) => `{ ${times(count, make).join(', ')} }`;
const keymap = (text) => loadKeymaps({ k: text });
const event = (step) => load(`events: { e: { do: ${step} } }`);
const padded = (text, size) => `${text}\n#`.padEnd(size, 'x');
const action = (length) => `RunScript(${'a'.repeat(length - 11)})`;
const table = (text) => load('devices: { raw: { type: mode2, keytable: t } }', { t: text });

describe('limits.md: what a file may hold', () => {
  const rows = {
    'a config of 2 MB': [2 * MB, (size) => load(padded('', size)), /2 MB/],
    'a keymap of 2 MB': [2 * MB, (size) => keymap(padded('keys:', size)), /2 MB/],
    'a key table of 2 MB': [2 * MB, (size) => table(padded('0x408 KEY_OK', size)), /2 MB/],
    '32 levels of YAML': [
      32,
      (levels) => event(`{ rpc: A.B, params: ${'['.repeat(levels - 4)}1${']'.repeat(levels - 4)} }`),
      /32 levels/,
    ],
    '32 levels of XML': [
      32,
      (levels) => keymap(`<keymap>${'<a>'.repeat(levels - 1)}${'</a>'.repeat(levels - 1)}</keymap>`),
      /32 levels/,
    ],
    '100 Kodis': [100, (count) => load(`kodi: ${map(count, (n) => `k${n}: {}`)}`), /100 Kodis/],
    '32 devices': [32, (count) => load(`devices: ${map(count, (n) => `d${n}: { type: lirc }`)}`), /32 devices/],
    '1,000 events': [1000, (count) => load(`events: ${map(count, (n) => `e${n}: { do: Stop }`)}`), /1000 events/],
    '200 patterns a file': [200, (count) => keymap(`keys: ${map(count, (n) => `/a${n}/: Stop`)}`), /200 patterns/],
    'a pattern of 200 characters': [200, (n) => keymap(`keys: { /${'a'.repeat(n)}/: Stop }`), /200 characters/],
    'a sequence of 16 keys': [16, (count) => keymap(`keys: { ${'KEY_1 '.repeat(count)}: Stop }`), /16 keys/],
    'an action of 8,192 characters': [8192, (length) => event(action(length)), /8192 characters/],
    'an action of 8,192 characters in a keymap.xml': [
      8192,
      (length) => keymap(`<keymap><global><remote><up>${action(length)}</up></remote></global></keymap>`),
      /8192 characters/,
    ],
    'a duration of 24 days': [0, (more) => event(`{ wait: 24d ${more}ms }`), /24d/],
    "10 minutes for a toast's time on screen": [0, (more) => event(`{ notify: { duration: 10m ${more}ms } }`), /10m/],
  };
  for (const [name, [limit, read, message]] of Object.entries(rows)) {
    it(`allows ${name}, and one more is an error`, () => {
      const [at, past] = [read(limit), read(limit + 1)];
      assert.ok(at.setup, at.messages.join().slice(0, 300));
      assert.match(past.messages.join(), message);
      assert.ok(!past.setup);
    });
  }

  const aliased = (value, count) => event(`{ rpc: A.B, params: [&a ${value}${', *a'.repeat(count)}] }`).messages;

  it('counts aliases as written out', () => {
    assert.deepEqual(aliased('x'.repeat(100_000), 19), []);
    assert.match(aliased('x'.repeat(100_000), 21).join(), /2 MB/);
  });

  it('counts each value inside an alias as 40 characters', () => {
    const list = `[${times(1000, () => 'ab')}]`;
    assert.deepEqual([aliased(list, 45).length, aliased(list, 55).length], [0, 1]);
  });

  it('refuses more than 500,000 YAML tokens', () => {
    assert.match(load('#\n'.repeat(250_001)).messages.join(), /500000 YAML tokens/);
  });
});

describe('limits.md: decode', () => {
  it('refuses a recording of over 64 MB, and draws 40 rows of a longer one', async () => {
    const signal = times(41, (scancode) => press({ protocol: 'nec', scancode })).flat();
    const folder = folderWith({
      huge: '',
      long: signal.map((length) => `${length > 0 ? 'pulse' : 'space'} ${Math.abs(length)}`).join('\n'),
    });
    truncateSync(join(folder, 'huge'), 64 * MB + 1);
    const [huge, long] = await Promise.all(
      ['huge', 'long'].map((file) => command(folder, ['decode', file, '--svg']).exited),
    );
    assert.deepEqual([huge.status, /64 MB/.test(huge.err)], [2, true]);
    assert.equal(long.out.match(/nec 0x/g).length, 40);
  });
});
