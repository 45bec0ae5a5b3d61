import assert from 'node:assert/strict';
import fc from 'fast-check';
import { formatDuration, parseDuration } from '../../src/base/duration.ts';
import { MAX_LINE, splitLines } from '../../src/base/lines.ts';
import { createOnce } from '../../src/base/log.ts';
import { plainLabel } from '../../src/base/plain-text.ts';
import { decodeText } from '../../src/base/text-file.ts';
import { percentDecoded, withEscapedLogin } from '../../src/base/url.ts';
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

describe('decodeText', () => {
  const text = 'title: Tür – auf\n';
  const le = Buffer.from(text, 'utf16le');
  const forms = {
    'UTF-8 with a BOM': Buffer.from(`\ufeff${text}`),
    CRLF: Buffer.from(text.replace('\n', '\r\n')),
    'UTF-16LE': Buffer.from(`\ufeff${text}`, 'utf16le'),
    'UTF-16BE': Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    'UTF-16 with no BOM': le,
    'Windows-1252': Buffer.from('title: T\xfcr \x96 auf\n', 'latin1'),
  };
  for (const [name, bytes] of Object.entries(forms)) it(`reads ${name}`, () => assert.equal(decodeText(bytes), text));

  it('keeps UTF-8 around a stray byte, and follows an XML declaration', () => {
    assert.equal(decodeText(Buffer.concat([Buffer.from('Tür '), Buffer.of(0xe9)])), 'Tür é');
    assert.match(
      decodeText(Buffer.from('<?xml version="1.0" encoding="windows-1251"?>\xc4\xee\xec', 'latin1')),
      /Дом$/,
    );
  });

  it('reads any bytes', () => {
    holds(fc.property(fc.uint8Array(), (bytes) => !decodeText(Buffer.from(bytes)).includes('\r')));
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

describe('plainLabel', () => {
  it("breaks Kodi's markup, and leaves other text alone", () => {
    assert.equal(plainLabel('$INFO[a] [B]x[/B] [COLOR red]'), '$\u200bINFO[a] [\u200bB]x[\u200b/B] [\u200bCOLOR red]');
    assert.equal(plainLabel('$5 [garage]'), '$5 [garage]');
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

describe('a password in a URL', () => {
  it('reads back as typed, whatever signs it has', () => {
    holds(
      fc.property(fc.stringMatching(/^[!-$&-~]{1,12}$/), (password) => {
        const url = new URL(withEscapedLogin(`mqtt://me:${password}@broker:1`, false));
        assert.deepEqual([percentDecoded(url.password), url.host], [password, 'broker:1']);
      }),
    );
  });
});
