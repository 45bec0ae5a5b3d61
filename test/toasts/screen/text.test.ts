import assert from 'node:assert/strict';
import fc from 'fast-check';
import { widthOf, withoutEmoji, wrap } from '../../../src/toasts/screen/text.ts';
import { holds } from '../../support/property.ts';

describe("a toast's text", () => {
  for (const [typed, shown] of [
    ['🔔🔔🔔 Door', '(bell) Door'],
    ['⚠️ 20 °C © 👍🏽', '(warning) 20 °C © (thumbs up)'],
    ['👨‍👩‍👧 🇩🇪 1️⃣', '(family man, woman, girl) (flag Germany) 1'],
    ['★ 门 → Tür', '★ 门 → Tür'],
  ])
    it(`${typed} reads ${shown}`, () => assert.equal(withoutEmoji(typed), shown));

  it('is broken into lines that fit, and loses no letter', () =>
    holds(
      fc.property(fc.string({ unit: 'grapheme', maxLength: 120 }), (text) => {
        const lines = wrap(text, 28);
        assert.ok(lines.every((line) => widthOf(line) <= 28));
        assert.equal(lines.join('').replace(/\s/g, ''), text.replace(/\s/g, ''));
      }),
    ));
});
