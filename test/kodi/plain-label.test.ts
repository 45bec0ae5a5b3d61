import assert from 'node:assert/strict';
import { plainLabel } from '../../src/kodi/plain-label.ts';

describe('plainLabel', () => {
  it("breaks Kodi's markup, and leaves other text alone", () => {
    assert.equal(plainLabel('$INFO[a] [B]x[/B] [COLOR red]'), '$\u200bINFO[a] [\u200bB]x[\u200b/B] [\u200bCOLOR red]');
    assert.equal(plainLabel('$5 [garage]'), '$5 [garage]');
  });
});
