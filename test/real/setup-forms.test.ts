import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import axe from 'axe-core';
import { starterConfig } from '../../src/config/starter.ts';
import { startCamera } from '../support/cameras/index.ts';
import { fakeKodi } from '../support/fake-kodi.ts';
import { plugIn } from '../support/input-records.ts';
import { lircWords, press } from '../support/ir-signals.ts';
import { folderWith } from '../support/project.ts';
import { eventually } from '../support/running.ts';
import { call } from '../support/web.ts';
import { realBridge } from './peers/bridge.ts';
import { needing } from './peers/installed.ts';
import { realMosquitto } from './peers/mosquitto.ts';
import { allowMulticast, setupTab } from './peers/setup-tab.ts';

const MARKUP = '<img src=x onerror=alert(1)>';
const LOGIN = { username: 'viewer', password: 'hunter2' };
const BELL = resolve('config/doorbell.png');
/** Real ones are found and added in vm/recovery.test.ts. */
const PLUGGED_IN = [
  { label: `Gamepad: ${MARKUP}`, name: 'gamepad', value: { type: 'evdev', match: MARKUP }, is_added: false },
  { label: 'IR receiver: gpio_ir_recv', name: 'receiver', value: { type: 'mode2' }, is_added: false },
];

needing('chromium', 'mosquitto', 'ip').describe("the Set-up tab's forms", () => {
  let [kodi, broker, camera, receiver, bridge, phone, page] = [];
  const problems = [];
  const saved = () => readFileSync(join(bridge.folder, 'phone-settings.yaml'), 'utf8');
  const keymap = () => readFileSync(join(bridge.folder, 'phone-keymap.yaml'), 'utf8');
  const shown = (text) => eventually(() => JSON.stringify(kodi.calls).includes(text));

  /** Has axe-core judge the screen in both themes. */
  async function looksRight(name) {
    if (await page.evaluate('!window.axe')) await page.evaluate(axe.source);
    for (const colorScheme of ['dark', 'light']) {
      await page.emulateMedia({ colorScheme });
      const { violations } = await page.evaluate('axe.run(".setup", { resultTypes: ["violations"] })');
      assert.deepEqual(
        violations.map(({ id, nodes }) => `${name}: ${id}: ${nodes[0].html}`),
        [],
      );
      if (!process.env.SCREENSHOTS) continue;
      for (const width of [1280, 390]) {
        await page.setViewportSize({ width, height: 780 });
        const path = join(process.env.SCREENSHOTS, `setup-${name}-${colorScheme}-${width}.png`);
        await page.screenshot({ path, fullPage: true, scale: 'css' });
      }
    }
    assert.ok(await page.evaluate('document.documentElement.scrollWidth <= 390'), `${name} is too wide`);
  }

  async function whenListening(name, code) {
    const listening = page.waitForResponse(/editor\/listen/);
    await phone.tap(name);
    await listening;
    await receiver.write(lircWords(press(code)));
  }

  before(async () => {
    allowMulticast();
    const pulses = join(folderWith(), 'lirc');
    [kodi, broker, receiver] = await Promise.all([fakeKodi(), realMosquitto(), plugIn(pulses)]);
    camera = await startCamera('hikvision', { ...LOGIN, picture: readFileSync(BELL) });
    const config = `${starterConfig({}, '')}  film-night: { do: noop }
kodi: { living-room: ${kodi.config()} }
http: { token: sesame }
devices: { raw: { type: mode2, path: ${pulses} } }`;
    bridge = await realBridge(config, { 'kodi-bridge.env': `DOORBELL_PICTURE=${BELL}` }, /to Kodi/, /http: listening/);
    phone = await setupTab('sesame');
    page = phone.page;
    page.on('pageerror', (error) => problems.push(error.message)).on('dialog', () => problems.push('markup ran'));
  });
  beforeEach(() => {
    kodi.calls.length = 0;
    return phone.start();
  });
  afterEach(async function () {
    if (this.currentTest.state === 'failed') console.log(await phone.tab.innerText(), bridge.output.slice(-1500));
    assert.deepEqual(problems.splice(0), []);
  });
  after(() => Promise.all([phone, bridge, kodi, broker, camera, receiver].map((part) => part?.stop())));

  it('leads a first visit, and shows what the config defines without a way to change it', async () => {
    await phone.says('First steps');
    await looksRight('first');
    assert.deepEqual(await phone.control('button', /Film night/).allInnerTexts(), ['Test', 'Address']);
    await whenListening('Try a key', { protocol: 'nec', scancode: 0x408 });
    await phone.control('img', 'Done').waitFor();
  });

  it('"Save and ring" with a wrong password saves nothing, and the text stays with the reason', async () => {
    await phone.tap('Find the camera');
    await phone.type("The camera's address", camera.host);
    await phone.type('User name', LOGIN.username);
    await phone.type('Password', 'wrong');
    await phone.tap('Save and ring');
    await phone.says(/gives no picture.*(login|password)/);
    assert.equal(await page.getByLabel("The camera's address").inputValue(), camera.host);
    assert.equal(await page.getByLabel('Password').inputValue(), 'wrong');
    assert.deepEqual([camera.failedLogins.length, kodi.called('GUI.ShowNotification')], [1, []]);
    assert.throws(saved, /ENOENT/);
    await looksRight('camera-refused');

    await phone.type('Password', LOGIN.password);
    await phone.tap('Show its picture');
    await eventually(() => page.getByAltText('What the camera sees').evaluate((image) => image.naturalWidth > 0));
    await looksRight('camera');
    await phone.tap('Save and ring');
    await shown('Someone is at the door');
    await phone.says('The camera is saved');
    assert.match(saved(), /image: "?camera:door/);
    assert.doesNotMatch(saved() + (await page.content()), /hunter2/);
    await phone.tap('Add: Pause the film');
    await phone.tap('Add: Resume it later');
    await phone.tap('Add: A Kodi action');
    await looksRight('doorbell');
  });

  it('copies the address that the doorbell button must call, which can do nothing else', async () => {
    await phone.tap('Change Doorbell');
    await phone.tap('A Shelly or another button calls its address', 'checkbox');
    await phone.tap('Save');
    await phone.tap('Copy');
    await phone.says('Copied');
    await looksRight('address');
    await page.context().grantPermissions(['clipboard-read']);
    const address = await page.evaluate('navigator.clipboard.readText()');
    assert.match(address, /^http:\/\/127.0.0.1:8977\/api\/events\/doorbell\?token=\w{16,}$/);
    assert.equal((await call(address, { method: 'GET' })).json.outcome, 'fired');
    await shown('Someone is at the door');
    assert.ok([401, 403].includes((await call(address.replace('doorbell', 'film-night'))).status));

    await phone.tap('Done');
    await phone.tap('Address of Doorbell');
    await phone.tap('Test');
    await phone.says('It works');
    assert.equal(await page.getByLabel('The address', { exact: true }).inputValue(), address);
  });

  it("gives an address for an event of the config too, and says that it holds the page's token", async () => {
    await phone.tap('Address of Film night');
    await phone.says("It holds this page's own token");
    await phone.tap('Test');
    await phone.says('It works');
    assert.match(await page.getByLabel('The address', { exact: true }).inputValue(), /film-night\?token=sesame$/);
  });

  it('keeps a form while another tab is looked at, and takes no key meanwhile', async () => {
    const show = (name) => page.getByRole('navigation').getByRole('link', { name }).tap();
    const listening = page.waitForResponse(/editor\/listen/);
    await phone.tap('A key for TV and amplifier');
    await listening;
    await phone.type('Name', 'Half done');
    const stopped = page.waitForEvent('requestfailed');
    await show('Remote');
    await stopped;
    assert.equal(await phone.tab.isVisible(), false);
    await receiver.write(lircWords(press({ protocol: 'nec', scancode: 0x4bb })));
    await bridge.printed(/nec_0x4bb .*is not mapped/);
    await show('Set-up');
    assert.equal(await phone.tab.getByLabel('Name', { exact: true }).inputValue(), 'Half done');
    assert.doesNotMatch(await phone.tab.innerText(), /You press|Press the key now|cannot be reached|abort/);
    await whenListening('A key of a remote', { protocol: 'nec', scancode: 0x4bc });
    await phone.says(/You press .*4bc/i);
  });

  it('says why a broker does not answer, keeps markup in a topic as text, and undoes a save', async () => {
    await phone.tap('A door or a sensor');
    await phone.type("The broker's address", '127.0.0.1:9');
    await phone.tap('Save and connect');
    await phone.tab.locator('.is-bad').waitFor();
    await looksRight('broker');
    await phone.type("The broker's address", '127.0.0.1');
    await phone.tap('Save and connect');
    await phone.says('Open the door now');
    await broker.publish('zigbee2mqtt/garage', '{"contact":false}');
    await broker.publish(`zigbee2mqtt/${MARKUP}`, '{"contact":false}');
    await phone.says(`${MARKUP}: open`);
    await looksRight('sensor');
    await phone.tap(/onerror/);
    await phone.type('Name', 'Garage');
    await phone.tap('Show another message if it stays so', 'checkbox');
    await looksRight('garage');

    await phone.type('Text', '${BRIDGE_TOKEN}');
    await phone.tap('Save');
    await phone.says('The page cannot set');
    await phone.type('Text', 'It has opened');
    await phone.tap('Save');
    await phone.says(`${MARKUP} opens. Show a message.`);
    assert.equal(await phone.tab.locator('img').count(), 0);
    assert.match(saved(), /garage-reminder:.*for: 10m/s);
    await phone.tap('Undo');
    await phone.says('The last change is undone');
    assert.doesNotMatch(saved(), /garage/);
  });

  it("adds a gamepad and a receiver, and markup in a device's name stays text", async () => {
    await page.route('**/find/devices', (route) => route.fulfill({ json: { found: PLUGGED_IN } }));
    for (const { label, name } of PLUGGED_IN) {
      await phone.start();
      await phone.tap('A gamepad or a receiver');
      await phone.says(label);
      if (name === 'gamepad') await looksRight('devices');
      await phone.tap(label);
      await phone.says(`${label} is added`);
      assert.equal(await phone.tab.locator('img').count(), 0);
    }
    await looksRight('receiver');
    assert.match(saved(), /gamepad:.*type: evdev.*receiver:.*type: mode2/s);
    await phone.tap('Done');
    await phone.tap('Remove Receiver');
    await phone.says('Receiver is removed');
    assert.doesNotMatch(saved(), /mode2/);
  });

  it("learns an amplifier's key inside the form of a key, and binds that key", async () => {
    const select = { key: 'nec_0x40a', step: '{ button: select }' };
    await call('http://127.0.0.1:8977/api/editor/save?token=sesame', { json: { changes: [select] } });
    await whenListening('A key for TV and amplifier', { protocol: 'nec', scancode: 0x40a });
    await phone.says('That key selects things in Kodi');
    await whenListening('A key of a remote', { protocol: 'nec', scancode: 0x409 });
    await phone.says(/You press .*409/);
    await phone.tap('Save');
    await phone.says('Learn the infrared key first');
    await looksRight('key');
    await phone.tap('Learn this key');
    // Nothing tells when the bridge has begun to listen, so the key is pressed until it is heard.
    await eventually(async () => {
      await receiver.write(lircWords(press({ protocol: 'nec', scancode: 0x7a1e })));
      await page.getByLabel('Key to send').waitFor({ timeout: 1500 });
    });
    await phone.tap('Save');
    await phone.says('and amplifier is saved');
    assert.match(saved(), /0x7a1e/);
    assert.match(saved(), /cec: toggle tv.*ir: amplifier power/s);
    assert.match(keymap(), /0x409.*event: tv-and-amplifier/s);
    await phone.tap('Undo');
    await phone.says('The last change is undone');
    assert.doesNotMatch(saved() + keymap(), /tv-and-amplifier/);
    await phone.tap("An amplifier's key");
    await looksRight('amplifier');
  });

  it('adds a Kodi by its address, says that it is off, and sends a message to one Kodi alone', async () => {
    await phone.tap('Another Kodi');
    await phone.type('Its address', '127.0.0.9');
    await phone.type('Name', 'Bedroom');
    await phone.says('None was found');
    await looksRight('kodi');
    await phone.tap('Save');
    await eventually(async () => {
      await phone.tap('Test Bedroom');
      await phone.tab.getByText('It does not answer').waitFor({ timeout: 1500 });
    });
    await looksRight('overview');

    await phone.tap('Something else');
    await phone.type('Name', 'Dinner');
    await phone.tap('Add: A message');
    await phone.type('Text', 'Dinner is ready');
    await phone.tap('Bedroom', 'checkbox');
    await phone.tap('Save');
    await phone.tap('Test Dinner');
    await shown('Dinner is ready');
    assert.match(saved(), /Dinner is ready,?\s+kodi:[\s[-]+living-room/);
  });
});
