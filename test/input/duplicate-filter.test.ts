import assert from 'node:assert/strict';
import { createDuplicateFilter } from '../../src/input/duplicate-filter.ts';

describe('one press heard by two receivers', () => {
  const MEANINGS = { KEY_OK: 'select', KEY_ENTER: 'select', KEY_UP: 'up', KEY_DOWN: 'down' };
  const receivers = { a: {}, b: {}, c: {} };

  /** Takes lines of `ms receiver key`, and gives those whose press passes. */
  function passing(lines, kind = 'remote') {
    const passes = createDuplicateFilter();
    return lines.filter((line) => {
      const [at, name, key] = line.split(' ');
      const [down, repeat, up] = ['down', 'repeat', 'up'].map((phase) =>
        passes({
          receiver: receivers[name],
          event: { phase, key, kind, at: Number(at) },
          meaning: () => MEANINGS[key],
        }),
      );
      assert.deepEqual([repeat, up], [down, down]);
      return down;
    });
  }

  it('is one press', () => assert.deepEqual(passing(['0 a KEY_OK', '50 b KEY_OK', '99 c KEY_OK']), ['0 a KEY_OK']));
  it('is one press under two names', () => assert.deepEqual(passing(['0 a KEY_OK', '5 b KEY_ENTER']), ['0 a KEY_OK']));
  it('is one press each when a second key comes between', () =>
    assert.deepEqual(passing(['0 a KEY_UP', '20 a KEY_DOWN', '62 b KEY_UP', '82 b KEY_DOWN']), [
      '0 a KEY_UP',
      '20 a KEY_DOWN',
    ]));
  it('is two presses 100 ms apart', () => assert.equal(passing(['0 a KEY_OK', '100 b KEY_OK']).length, 2));
  it('is not lost to a receiver that has no binding for it', () =>
    assert.equal(passing(['0 a ODD', '5 b KEY_OK']).length, 2));
  for (const kind of ['gamepad', 'client'])
    it(`is two presses from two ${kind}s`, () => assert.equal(passing(['0 a KEY_OK', '0 b KEY_OK'], kind).length, 2));
});
