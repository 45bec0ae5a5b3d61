import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { folderWith } from '../support/project.ts';
import { eventually } from '../support/running.ts';
import { realBridge } from './peers/bridge.ts';
import { needing } from './peers/installed.ts';
import { announcing, realKodi } from './peers/kodi.ts';
import { realLircd } from './peers/lircd.ts';
import { silence } from './peers/media.ts';

const MARKUP = '<img src=x onerror=alert(1)> Night';

needing('kodi', 'lircd', 'chromium').describe('the web page, at phone size, on real Kodi', () => {
  let [kodi, lircd, bridge, browser, page] = [];
  const problems = [];
  const button = (name) => page.getByRole('button', { name, exact: true });
  const tab = (name) => page.getByRole('link', { name, exact: true }).click();
  const shot = (name) =>
    process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });

  before(async () => {
    [kodi, lircd] = await Promise.all([realKodi({ keymap: announcing(['volumeplus', 'red']) }), realLircd()]);
    const config = `kodi: { living-room: {}, bedroom: { event_port: 9, rpc_port: 9 } }\nhttp: { token: open-sesame }
devices: { ir: { type: lirc, socket: ${lircd.socket} } }
events: { film: { show: Film night, do: "NotifyAll(test,film)" }, lights: { show: Lights, do: noop }, secret: { do: Quit } }`;
    bridge = await realBridge(config, {}, /connected to Kodi/, /to lircd/, /http: listening/);
    const quiet = ['--disable-background-networking', '--disable-component-update', '--disable-quic'];
    browser = await chromium.launch({ executablePath: execSync('command -v chromium').toString().trim(), args: quiet });
    page = await browser.newPage({
      viewport: { width: 390, height: 780 },
      deviceScaleFactor: 2,
      hasTouch: true,
      isMobile: true,
    });
    page.setDefaultTimeout(10_000);
    page.on('pageerror', (error) => problems.push(error.message)).on('dialog', () => problems.push('markup ran'));
    page.on('request', (request) => request.url().startsWith('http://127.0.0.1:8977/') || problems.push(request.url()));
    await page.goto('http://127.0.0.1:8977/');
  });
  afterEach(() => assert.deepEqual(problems, []));
  after(() => Promise.all([browser?.close(), bridge.stop(), kodi.stop(), lircd.stop()]));

  it('asks once for the token, and shows only the events that the config chooses', async () => {
    await page.getByLabel('Token', { exact: true }).fill('open-sesame');
    await shot('token');
    await button('Connect').click();
    await page.reload();
    await button('Film night').tap();
    assert.deepEqual(await kodi.acted(1), ['film']);
    assert.deepEqual(await page.locator('#events button').allTextContents(), ['Film night', 'Lights']);
    assert.deepEqual(await page.getByLabel('Kodi', { exact: true }).locator('option').allTextContents(), [
      'living-room',
      'bedroom (off)',
    ]);
  });

  it('the D-pad moves the focus one place, by touch and by keyboard', async () => {
    const focuses = (label) => eventually(async () => assert.equal((await kodi.gui()).currentcontrol.label, label));
    await focuses('Movies');
    await button('Down').tap();
    await focuses('TV shows');
    await button('Down').press('Enter');
    await focuses('Music');
    await page.keyboard.press('ArrowUp');
    await focuses('TV shows');
  });

  it('a held key repeats, and stops when the connection drops', async () => {
    await button('Volume up').hover();
    await page.mouse.down();
    await eventually(() => kodi.actions.length >= 5);
    await page.context().setOffline(true);
    await pause(800);
    await kodi.acted(0);
    await pause(600);
    assert.deepEqual(kodi.actions, []);
    await page.mouse.up();
    await page.context().setOffline(false);
  });

  it("text reaches Kodi's keyboard", async () => {
    await page.getByPlaceholder('Type into Kodi').fill('héllo "you"');
    await button('Send').click();
    await eventually(() => assert.deepEqual(kodi.requests('Input.SendText'), [{ text: 'héllo "you"', done: true }]));
  });

  it('a song is found, queued, played and removed, and markup in its title is text', async () => {
    const folder = folderWith();
    for (const [index, title] of [MARKUP, 'Night Train', 'Morning'].entries())
      silence(join(folder, `${index}.wav`), { title });
    await kodi.call('AudioLibrary.Scan', { directory: `${folder}/` });
    await eventually(async () => (await kodi.call('AudioLibrary.GetSongs')).limits.total === 3, 20_000);
    const queued = async () =>
      ((await kodi.call('Playlist.GetItems', { playlistid: 0 })).items ?? []).map(({ label }) => label);

    await tab('Playing');
    await page.getByRole('searchbox').fill('night');
    await button('Search').click();
    await button('Add Night Train').click();
    await button(`Add ${MARKUP}`).click();
    await eventually(async () => assert.deepEqual(await queued(), ['Night Train', MARKUP]));
    await button('Play Night Train').click();
    await page.locator('#now').getByText('Night Train').waitFor();
    assert.ok((await page.locator('#queue').textContent()).includes(MARKUP));
    await shot('playing');
    await button(`Remove ${MARKUP}`).click();
    await eventually(async () => assert.deepEqual(await queued(), ['Night Train']));
  });

  it('the monitor shows a key from real lircd with its binding, and markup in a name as text', async () => {
    await tab('Monitor');
    const log = page.getByRole('log');
    // The stream comes back by itself after the dropped connection.
    await eventually(async () => {
      await lircd.press('KEY_RED');
      await log.getByText('KEY_RED → button red').first().waitFor({ timeout: 1000 });
    });
    await shot('monitor');
    await lircd.simulate('<b>KEY</b>');
    await log.getByText('<b>KEY</b> → not mapped').waitFor();
    assert.match(await page.locator('#links').textContent(), /connected to lircd.*up/);
    assert.equal(await page.locator('main b, main img').count(), 0);
  });

  it('shows the API, fits the screen, and gives every control a name', async () => {
    for (const name of ['API', 'Monitor', 'Playing', 'Remote']) {
      await tab(name);
      if (name === 'API') await page.getByText('POST, PUT /api/notify', { exact: true }).waitFor();
      await pause(process.env.SCREENSHOTS ? 3000 : 100);
      await shot(`tab-${name}`);
      assert.doesNotMatch(
        await page.locator('body').ariaSnapshot(),
        /- (button|textbox|searchbox|combobox|link)(:|$)/m,
      );
      assert.ok(await page.evaluate('document.documentElement.scrollWidth <= 390'));
    }
  });
});
