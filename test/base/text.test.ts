import assert from 'node:assert/strict';
import fc from 'fast-check';
import { formatDuration, parseDuration } from '../../src/base/duration.ts';
import { createOnce } from '../../src/base/log.ts';
import { MAX_LINE, splitLines } from '../../src/base/split.ts';
import { fakeClock } from '../support/fake-clock.ts';
import { memoryLog } from '../support/memory-log.ts';
import { holds } from '../support/property.ts';

describe('splitLines', () => {
  it('gives the same lines wherever the stream is cut', () => {
    const line = fc.string({ unit: 'grapheme' }).filter((text) => !/[\r\n]/.test(text));
    holds(
      fc.property(fc.array(line), fc.integer({ min: 1, max: 9 }), (lines, size) => {
        const bytes = Buffer.from(lines.map((text) => `${text}\r\n`).join(''));
        const seen = [];
        const feed = splitLines((text) => seen.push(text));
        for (let at = 0; at < bytes.length; at += size) feed(bytes.subarray(at, at + size));
        assert.deepEqual(seen, lines);
      }),
    );
  });

  it('drops an endless line at once, says so once, and reads on', () => {
    const seen = [];
    const feed = splitLines(
      (line) => seen.push(line),
      () => seen.push('too long'),
    );
    for (let i = 0; i < 10; i++) feed(Buffer.alloc(MAX_LINE, 'x'));
    feed(Buffer.from('x\nnext\n'));
    assert.deepEqual(seen, ['too long', 'next']);
  });
});

describe('durations', () => {
  it('need a unit', () => {
    assert.deepEqual(['1.5s', '1h 30m', '20 MS', '500', '', '-1s', '5 parsecs'].map(parseDuration), [
      1500,
      5_400_000,
      20,
      ...Array(4).fill(undefined),
    ]);
  });
  it('read back as they are written', () => {
    holds(fc.property(fc.nat(), (ms) => parseDuration(formatDuration(ms)) === ms));
  });
});

describe('the log', () => {
  it('hides secrets, and lets no text forge a line', () => {
    const log = memoryLog();
    log.warn('get http://admin:p@ss@cam/snap?channel=1&password=hunter2 failed\n\x1b[2Jfake');
    assert.deepEqual(log.lines, ['get http://***@cam/snap?channel=1&password=*** failed\\x0a\\x1b[2Jfake']);
  });
});

describe('things that are logged once', () => {
  it('are news again after an hour without them, even when a flood had filled the list', () => {
    const clock = fakeClock();
    const told = createOnce(clock);
    const firsts = Array.from({ length: 501 }, (_, index) => told.first(String(index)));
    assert.deepEqual([firsts[499], firsts[500], told.first('0')], [true, false, false]);
    clock.advance(1_800_000);
    assert.equal(told.first('0'), false);
    clock.advance(1_800_000);
    assert.deepEqual(['0', '1', '500'].map(told.first), [false, true, true]);
  });
});
