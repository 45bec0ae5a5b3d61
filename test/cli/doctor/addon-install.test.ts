import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { addonIn } from '../../../src/cli/doctor/addon-install.ts';
import { folderWith } from '../../support/project.ts';

const [ADDON, DATA] = ['addons/service.kodi-bridge', 'userdata/addon_data/service.kodi-bridge'];

describe('doctor --undo', () => {
  it('puts back what the record of 1.1.0 describes', () => {
    const kodi = folderWith({
      [`${ADDON}/addon.xml`]: 'ours',
      [`${DATA}/shared-settings.json`]: '{"version":1,"take_input":true}',
      [`${DATA}/before-doctor/addon/addon.xml`]: 'theirs',
      [`${DATA}/before-doctor/record.json`]: readFileSync('test/released/1.1.0/before-doctor/record.json'),
    });
    const addon = addonIn(kodi);
    assert.deepEqual([addon.isChanged(), addon.wasEnabled()], [true, true]);
    addon.restore();
    assert.equal(readFileSync(join(kodi, ADDON, 'addon.xml'), 'utf8'), 'theirs');
    assert.equal(JSON.parse(readFileSync(join(kodi, DATA, 'shared-settings.json'))).take_input, false);
    assert.equal(addon.isChanged(), false);
  });

  it('leaves nothing of its own in a Kodi that had no add-on, and keeps what is not its own', () => {
    const kodi = folderWith({ [`${DATA}/kodi-bridge.yaml`]: 'mine' });
    const addon = addonIn(kodi);
    addon.install(false);
    writeFileSync(join(kodi, DATA, 'settings.xml'), '<settings/>');
    addon.restore();
    assert.deepEqual([existsSync(join(kodi, ADDON)), readdirSync(join(kodi, DATA))], [false, ['kodi-bridge.yaml']]);
  });
});
