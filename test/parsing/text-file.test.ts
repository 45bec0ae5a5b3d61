import assert from 'node:assert/strict';
import fc from 'fast-check';
import { decodeText } from '../../src/parsing/text-file.ts';
import { holds } from '../support/property.ts';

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
