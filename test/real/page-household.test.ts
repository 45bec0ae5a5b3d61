import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fakeKodi } from '../support/fake-kodi.ts';
import { fakeLircd } from '../support/fake-lircd.ts';
import { eventually, freePort } from '../support/running.ts';
import { realBridge } from './peers/bridge.ts';
import { needing } from './peers/installed.ts';
import { assertSound, realPhone } from './peers/phone.ts';

const MARKUP = '<b>den</b>';
const DOOR = `keys: { KEY_MENU: { layer: enter door }, KEY_RED: { hold: volampup } }
windows: { pvrsettings: { KEY_BLUE: { event: gate } } }
layers: { door: { keys: { KEY_OK: [{ event: gate }, { layer: leave }] } } }`;

needing('chromium').describe('the page, as a household uses it', () => {
  let [kodi, lircd, bridge, phone, page, base, config] = [];
  const button = (name, on = page) => on.getByRole('button', { name, exact: true });
  const tab = (name) => page.getByRole('link', { name, exact: true }).click();
  const asks = (text, on = page) => on.getByRole('status').getByText(text, { exact: true }).waitFor();
  const acted = (...keys) => eventually(() => assert.deepEqual(kodi.keys, keys)).then(() => kodi.keys.splice(0));
  /** Each press has a code of its own, so that none is taken for a repeat of the last. */
  let code = 0;
  const press = (key) => lircd.write(`${String(++code).padStart(16, '0')} 00 ${key} living-room\n`);
  const answer = (label, key, on = page) => asks(`Press ${label}`, on).then(() => press(key));

  before(async () => {
    [kodi, lircd, phone] = await Promise.all([fakeKodi(), fakeLircd(), realPhone()]);
    const port = await freePort();
    [page, base] = [phone.page, `http://127.0.0.1:${port}/`];
    config = `kodi: { den: ${kodi.config()} }\nhttp: { listen: ${port}, token: sesame }
devices: { ir: { type: lirc, socket: ${lircd.path} }, pad: { type: evdev, match: "${MARKUP}" } }
events: { gate: { show: "${MARKUP}", do: OpenGate }, doorbell: { do: { notify: { title: Doorbell, image: "http://127.0.0.1:${await freePort()}/" } } } }
keymaps: door.yaml\neditor: phone.yaml\nsettings: settings.yaml`;
    bridge = await realBridge(config, { 'door.yaml': DOOR }, /connected to Kodi/, /to lircd/, /http: listening/);
  });
  afterEach(async () => assert.equal(await page.locator('b').count(), 0));
  after(() => Promise.all([phone, bridge, kodi, lircd].map((part) => part?.stop())));

  it('takes the whole link as the token, and opens on Set-up the first time only', async () => {
    await page.goto(base);
    await page.getByLabel('Token', { exact: true }).fill(`${base}#token=sesame`);
    await assertSound(page, 'token');
    await button('Connect').tap();
    await page.getByRole('region', { name: 'Set-up' }).waitFor();
    await page.goto(base);
    await page.getByText('Pad is not connected').waitFor();
  });

  it('keeps a lesson through another tab and a second phone, and one key is redone', async () => {
    await tab('Keys');
    await button('Learn a whole remote').tap();
    for (const [index, label] of ['Up', 'Down', 'Left'].entries()) await answer(label, `btn_${index + 1}`);
    await asks('Press Right');
    await tab('Recent');
    await tab('Keys');
    await button('Go on').tap();
    await asks('Press Right');

    const second = await phone.another();
    await second.goto(`${base}?token=sesame#keys`);
    await button('Go on', second).tap();
    await asks('Paused');
    await answer('Right', 'btn_4', second);
    await asks('Press OK', second);
    await second.close();

    await button('Redo Right').waitFor();
    await button('Redo Down').tap();
    await answer('Down', MARKUP);
    await answer('OK', 'btn_5');
    await asks('Press Back');
    await assertSound(page, 'lesson');
    await button('Save').tap();
    await page.getByText('Saved 5 keys').waitFor();
    assert.deepEqual(readFileSync(join(bridge.folder, 'phone.yaml'), 'utf8').match(/\S+: . acts_as: \w+/g), [
      'btn_1: { acts_as: KEY_UP',
      `"${MARKUP}": { acts_as: KEY_DOWN`,
      'btn_3: { acts_as: KEY_LEFT',
      'btn_4: { acts_as: KEY_RIGHT',
      'btn_5: { acts_as: KEY_OK',
    ]);
    assert.deepEqual(kodi.keys, []);
  });

  it('a learnt OK opens the gate, and Recent calls it OK', async () => {
    press('KEY_MENU');
    press('btn_5');
    await acted('OpenGate');
    await tab('Recent');
    await page.getByText('OK on the living-room remote').tap();
    await page.getByText('btn_5 → event gate').waitFor();
  });

  it('lists the bound keys in plain words', async () => {
    await tab('Keys');
    await page.getByText('Learnt keys (5)').tap();
    const listed = await page.getByRole('list', { name: 'Your keys' }).textContent();
    assert.match(listed, /BlueTap: Gate · Live TV settings.*RedHold: Louder \(amplify\)/);
    await assertSound(page, 'keys');
  });

  it("asks before the last Select goes, and the phone's OK still selects", async () => {
    const stopFor = async () => {
      await page.getByRole('searchbox').fill('stop common');
      await page.getByRole('radio').check();
      await button('Save').tap();
    };
    await button('Change OK').tap();
    await stopFor();
    await button('Keep it as it is').waitFor();
    await assertSound(page, 'last-select');
    await button('Keep it as it is').tap();
    assert.doesNotMatch(readFileSync(join(bridge.folder, 'phone.yaml'), 'utf8'), /Stop/);
    await button('Save').tap();
    await button('Change it anyway').tap();
    await page.getByText('Tap: Stop').waitFor();

    await button('Press a key on your remote').tap();
    await answer('a key on your remote', 'KEY_OK');
    await stopFor();
    await button('Change it anyway').tap();
    await page.getByText('Tap: Stop').waitFor();
    press('KEY_OK');
    await acted('Stop');
    await tab('Remote');
    await button('OK').tap();
    await acted('select');
  });

  it('says that it has no CEC adapter to switch the TV off with', async () => {
    await button('Power').tap();
    await assertSound(page, 'power');
    await button('Switch the TV off').tap();
    await page.getByText('The bridge has no CEC adapter of its own, so it has asked Kodi.').waitFor();
    await acted('CECStandby');
  });

  it('Health shows only trouble, with a cure that needs no shell, and follows a mended camera by itself', async () => {
    await tab('Health');
    const troubles = page.getByRole('list', { name: 'How things are' });
    await troubles.getByText('None from').waitFor({ timeout: 30_000 });
    assert.match(await troubles.textContent(), /Is it plugged in\? The page lists the devices that are, under Set-up/);
    assert.doesNotMatch(await troubles.textContent(), /doctor|sudo|is running/);
    await assertSound(page, 'health');
    const mended = config
      .replace(/image: ".*?"/, `image: ${resolve('config/doorbell.png')}`)
      .replace(/, pad: \{.*?\}/, '');
    writeFileSync(join(bridge.folder, 'kodi-bridge.yaml'), mended);
    await troubles.getByText('None from').waitFor({ state: 'hidden', timeout: 30_000 });
  });

  it('shows a ring as one row, with its picture', async () => {
    await button('Test doorbell').tap();
    await tab('Recent');
    await page.getByAltText('The picture of Doorbell').waitFor({ timeout: 30_000 });
    assert.equal(await page.locator('summary', { hasText: 'Doorbell' }).count(), 1);
    await assertSound(page, 'recent');
  });

  it('names a mistake in the config above the tab', async () => {
    writeFileSync(join(bridge.folder, 'kodi-bridge.yaml'), `${config}\nevnts: {}`);
    await page.getByText('The config has a mistake, so the last good one runs').waitFor();
    await assertSound(page, 'mistake');
  });
});
