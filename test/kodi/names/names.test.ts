import assert from 'node:assert/strict';
import { ACTIONS, BUILTINS } from '../../../src/kodi/names/actions.ts';
import { canonicalButton, GAMEPAD_BUTTONS, REMOTE_BUTTONS } from '../../../src/kodi/names/buttons.ts';
import { WINDOW_NAMES, windowFallback, windowId, windowName } from '../../../src/kodi/names/windows.ts';

describe("Kodi's names", () => {
  for (const [list, names] of Object.entries({ ACTIONS, BUILTINS, REMOTE_BUTTONS, GAMEPAD_BUTTONS, WINDOW_NAMES })) {
    it(`${list} is in lower case, with no name twice`, () => {
      assert.deepEqual(
        names.filter((name, at) => !/^[a-z][a-z\d.]*$/.test(name) || names.indexOf(name) !== at),
        [],
      );
    });
  }

  it('gives one spelling to buttons that share a code', () => {
    const spelled = ['PagePlus', 'pageminus', 'xbox', 'Select', 'obc12'].map(canonicalButton);
    assert.deepEqual(spelled, ['channelplus', 'channelminus', 'display', 'select', 'obc12']);
  });
});

describe('windows', () => {
  for (const [tag, id] of [
    ['FullscreenVideo', 12005],
    ['MyVideos', 10025],
    ['WindowMyPictures.XML', 10002],
    ['window12345', 12345],
    ['1100', 11100],
    ['MyVideoLibrary', 10025],
    ['MyFiles', 10003],
    ['global', undefined],
    ['window', undefined],
    ['constructor', undefined],
    ['', undefined],
  ]) {
    it(`takes <${tag}> for ${id}`, () => assert.equal(windowId(tag), id));
  }

  it('finds every name again from its id, and prefers the current one', () => {
    const renamed = WINDOW_NAMES.filter((name) => windowName(windowId(name)) !== name);
    assert.deepEqual(renamed, ['appearancesettings', 'pvrosdteletext', 'pvrosdguide']);
    assert.equal(windowName(11100), undefined);
  });

  it('falls back as Kodi does', () => {
    const chain = (id) => (id === undefined ? [] : [windowName(id) ?? id, ...chain(windowFallback(id))]);
    assert.deepEqual(chain(10804), ['fullscreenlivetvinput', 'fullscreenlivetv', 'fullscreenvideo']);
    assert.deepEqual(chain(10803), ['fullscreenradiopreview', 'fullscreenradio', 'visualisation']);
    assert.deepEqual(chain(14007), [14007, 'addon']);
    assert.deepEqual(chain(12902), ['videomenu']);
  });
});
