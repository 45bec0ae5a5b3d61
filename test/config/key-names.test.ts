import assert from 'node:assert/strict';
import { describeSteps } from '../../src/steps/step.ts';
import { folderWith, load } from '../support/project.ts';

const lircmap = (buttons) => `<lircmap><remote device="den"><altname>den2</altname>${buttons}</remote></lircmap>`;

function meanings(keys, { kodi = {}, keymap = '', remote = 'den2' } = {}) {
  const folder = folderWith(kodi);
  const { setup } = load('keymaps: k', { k: keymap }, { KODI_HOME: folder, KODI_DATA: folder });
  const resolve = (key) => setup.keymap.resolve({ key, remote, kind: 'remote', device: 'ir' }, { layers: [] });
  return keys
    .split(' ')
    .map((key) => describeSteps(resolve(key)?.tap.steps ?? []).replace('button ', '') || '-')
    .join(' ');
}

describe('a key that the built-in map lacks', () => {
  it('works under the names that old remotes have', () =>
    assert.equal(
      meanings(
        'Up OK VOL+ Vol- vol_dn CH+ chan-down 1 Seven POWER Play/Pause SKIP+ KEY_CANCEL DISPLAY Fast_fo + KEY_A Z',
      ),
      'up select volumeplus volumeminus volumeminus channelplus channelminus one seven power PlayPause skipplus back display forward - - -',
    ));

  const kodi = {
    'system/Lircmap.xml': lircmap(
      '<title>Guide</title><info>More</info><red>Odd</red><stop>KEY_UP</stop><blue>Own</blue>',
    ),
    'userdata/Lircmap.xml': lircmap('<green>Odd</green><none>More</none>'),
  };
  it("is what Kodi's Lircmap.xml makes of it, under the user's own and under the keymaps", () =>
    assert.equal(meanings('Guide More Odd Own', { kodi, keymap: 'keys: { Own: Mute }' }), 'title info green Mute'));
  it('is not looked up there for another remote, and a key that the map has keeps its meaning', () =>
    assert.deepEqual([meanings('Odd', { kodi, remote: 'other' }), meanings('KEY_UP', { kodi })], ['-', 'up']));
  it("does not mind a broken file of Kodi's", () =>
    assert.equal(meanings('Guide', { kodi: { ...kodi, 'userdata/Lircmap.xml': '<lircmap><3d>' } }), 'title'));
});
