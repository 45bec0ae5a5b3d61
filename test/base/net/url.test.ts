import assert from 'node:assert/strict';
import fc from 'fast-check';
import { percentDecoded, withEscapedLogin } from '../../../src/base/net/url.ts';
import { holds } from '../../support/property.ts';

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
