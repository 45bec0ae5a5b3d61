import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { folderWith } from '../support/project.ts';
import { eventually } from '../support/running.ts';
import { installation } from './peers/bridge.ts';
import { needing } from './peers/installed.ts';
import { announcing, realKodi } from './peers/kodi.ts';
import { realLircd } from './peers/lircd.ts';
import { filmWithTracks, picture, silence } from './peers/media.ts';
import { assertSound, realPhone } from './peers/phone.ts';

const MARKUP = '<img src=x onerror=alert(1)> Night';

needing('kodi', 'lircd', 'chromium', 'ffmpeg', 'convert').describe('the web page, at phone size, on real Kodi', () => {
  let [kodi, lircd, bridge, phone, page] = [];
  const problems = [];
  const button = (name) => page.getByRole('button', { name, exact: true });
  const tab = (name) => page.getByRole('link', { name, exact: true }).click();
  const list = (name) => page.getByRole('list', { name, exact: true });

  before(async () => {
    [kodi, lircd] = await Promise.all([
      realKodi({ keymap: announcing(['volumeplus', 'red', 'green', 'blue']) }),
      realLircd(),
    ]);
    const config = `kodi: { living-room: {}, bedroom: { event_port: 9, rpc_port: 9 } }\nhttp: { token: open-sesame }
devices: { ir: { type: lirc, socket: ${lircd.socket} } }
events: { film: { show: Film night, do: "NotifyAll(test,film)" }, lights: { show: Lights, do: noop }, secret: { do: Quit },
  doorbell: { cooldown: 1m, do: { notify: { title: Doorbell, message: Someone is at the door, image: "${resolve('config/doorbell.png')}" } } } }
editor: phone.yaml`;
    const installed = installation(config, {}, { HOME: kodi.home });
    bridge = Object.assign(installed.start(), installed);
    for (const line of [/connected to Kodi/, /to lircd/, /http: listening/]) await bridge.printed(line);
    phone = await realPhone();
    page = phone.page;
    page.on('pageerror', (error) => problems.push(error.message)).on('dialog', () => problems.push('markup ran'));
    page.on(
      'request',
      (request) => /^(blob:)?http:\/\/127.0.0.1:8977\//.test(request.url()) || problems.push(request.url()),
    );
    await page.goto('http://127.0.0.1:8977/');
  });
  afterEach(() => assert.deepEqual(problems, []));
  after(() => Promise.all([phone?.stop(), bridge.stop(), kodi.stop(), lircd.stop()]));

  it('asks once for the token, and shows only the events that the config chooses', async () => {
    await page.getByLabel('Token', { exact: true }).fill('open-sesame');
    await button('Connect').click();
    await page.reload();
    await page.getByText('Bedroom is not connected').waitFor();
    await tab('Remote');
    await button('Film night').tap();
    assert.deepEqual(await kodi.acted(1), ['film']);
    assert.deepEqual(await page.getByRole('group', { name: 'Events' }).getByRole('button').allTextContents(), [
      'Film night',
      'Lights',
    ]);
    assert.deepEqual(await page.getByLabel('Kodi', { exact: true }).locator('option').allTextContents(), [
      'Living room',
      'Bedroom (off)',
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

  it("text reaches Kodi's keyboard, and the page says when none is open", async () => {
    const field = page.getByPlaceholder('Type into Kodi');
    await field.fill('héllo "you"');
    await button('Send').click();
    await page.getByText('Kodi has no keyboard open').waitFor();
    await bridge.command('send', '-a', 'Skin.SetString(typed)');
    await eventually(async () => (await kodi.window()) === 10103);
    await kodi.frames(10);
    await button('Send').click();
    await eventually(async () => {
      const labels = await kodi.call('XBMC.GetInfoLabels', { labels: ['Skin.String(typed)'] });
      assert.deepEqual([Object.values(labels), await field.inputValue()], [['héllo "you"'], '']);
    });
  });

  it('a song is found, queued, played with its cover and removed, and markup in its title is text', async () => {
    const folder = folderWith({ 'folder.jpg': picture('teal', 'jpg', '300x300') });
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
    await page.locator('.now').getByText('Night Train').waitFor();
    assert.ok((await list('Queue').textContent()).includes(MARKUP));
    await page.locator('.cover img').waitFor();
    await assertSound(page, 'song');
    await button(`Remove ${MARKUP}`).click();
    await eventually(async () => assert.deepEqual(await queued(), ['Night Train']));
  });

  it('a film seeks, and takes a volume, subtitles and an audio track', async () => {
    const player = (...properties) => kodi.call('Player.GetProperties', { playerid: 1, properties });
    await kodi.call('Player.Open', { item: { file: filmWithTracks() } });
    await page.locator('.now').getByText('The Film').waitFor();
    await page.getByLabel('Position').fill('50');
    await eventually(async () => assert.ok(Math.abs((await player('percentage')).percentage - 50) < 5));
    await page.getByLabel('Audio track').selectOption({ index: 1 });
    await eventually(async () => (await player('currentaudiostream')).currentaudiostream.language === 'ger');
    for (const [index, enabled] of [
      [0, false],
      [1, true],
    ]) {
      await page.getByLabel('Subtitles').selectOption({ index });
      await eventually(async () => (await player('subtitleenabled')).subtitleenabled === enabled);
    }
    await button('Add Night Train').click();
    await page.getByText('to the music queue, which shows here once the film has stopped').waitFor();

    await tab('Remote');
    await page.getByLabel('Volume level').fill('35');
    await button('Mute').tap();
    await eventually(async () =>
      assert.deepEqual(await kodi.call('Application.GetProperties', { properties: ['volume', 'muted'] }), {
        volume: 35,
        muted: true,
      }),
    );
    await page.getByRole('button', { name: 'Mute', pressed: true }).tap();
    await tab('Playing');
    await button('Pause').tap();
    await button('Play').waitFor();
    await tab('Remote');
    await page.getByText('Paused: The Film').waitFor();
  });

  it('during a film, Menu opens a menu and Home goes home', async () => {
    await button('Menu').tap();
    await eventually(async () => assert.equal(await kodi.window(), 12901));
    await kodi.frames(10);
    await button('Home').tap();
    await eventually(async () => assert.equal(await kodi.window(), 10000));
  });

  it('Power asks first, and then tells the bridge', async () => {
    await button('Power').tap();
    await button('Cancel').tap();
    await button('Power').tap();
    const [answer] = await Promise.all([page.waitForResponse('**/api/power'), button('Switch the TV off').tap()]);
    assert.deepEqual([answer.status(), answer.request().postDataJSON().do], [202, 'tv-off']);
  });

  async function pressForThePage(key) {
    await button('Press a key on your remote').tap();
    await page.getByRole('status').getByText('Press a key on your remote').waitFor();
    await lircd.simulate(key);
    await page.getByRole('heading', { level: 3 }).waitFor();
  }
  /** A press of one frame, or of a second. */
  async function simulate(key, frames) {
    for (let count = 0; count < frames; count++) {
      const line = `0000000000000001 ${count.toString(16).padStart(2, '0')} ${key} sofa`;
      execFileSync('irsend', ['-d', lircd.socket, 'SIMULATE', line]);
      await pause(100);
    }
    await pause(400);
  }

  it('an unknown key is pressed, bound with a hold, saved, and works, and undo restores it', async () => {
    const key = '<b>KEY</b>';
    await tab('Keys');
    await pressForThePage(key);
    assert.equal(await list('What it does now').getByRole('listitem').count(), 0);
    await page.getByLabel('When I').selectOption('hold');
    await page.getByRole('searchbox').fill('film event');
    await page.getByRole('radio').check();
    await button('Try it').tap();
    assert.deepEqual(await kodi.acted(1), ['film']);
    await button('Save').tap();
    await page.getByText('Hold: Film').waitFor();
    await simulate(key, 10);
    assert.deepEqual(await kodi.acted(1), ['film']);
    await button('Undo').tap();
    await page.getByText('Undone').waitFor();
    await simulate(key, 10);
    assert.deepEqual(await kodi.acted(0), []);
    assert.doesNotMatch(readFileSync(join(bridge.folder, 'phone.yaml'), 'utf8'), /film/);
    assert.equal(await page.locator('main b').count(), 0);

    const forbidden = await page.request.post('http://127.0.0.1:8977/api/editor/save?token=open-sesame', {
      data: { changes: [{ key: 'KEY_RED', step: '{ exec: reboot }' }] },
    });
    assert.equal(forbidden.status(), 403);
  });

  it('a key does not act while the page listens, and acts again once the page is left', async () => {
    await pressForThePage('KEY_RED');
    await page.getByText('Everywhere · the built-in keys').waitFor();
    assert.deepEqual(await kodi.acted(0), []);
    await button('Press a key on your remote').tap();
    await page.getByRole('status').getByText('Press a key').waitFor();
    await page.goto('about:blank');
    await page.goto('http://127.0.0.1:8977/#keys');
    await lircd.press('KEY_RED');
    assert.deepEqual(await kodi.acted(1), ['red']);
  });

  it('a new remote is learnt key by key', async () => {
    const press = async (label, key) => {
      await page.getByText(`Press ${label}`, { exact: true }).waitFor();
      await pause(60);
      await (key ? lircd.simulate(key) : button('Skip').tap());
    };
    await button('Learn a whole remote').tap();
    await press('Up', 'odd1');
    await press('Down', 'odd1');
    await page.getByText('odd1 is already Up.').waitFor();
    await press('Down', undefined);
    await press('Left', 'raw_0x1');
    await press('Left again', 'raw_0x2');
    await page.getByText('That is raw_0x2').waitFor();
    await press('Left again', 'raw_0x1');
    await page.getByText('two codes for each key').waitFor();
    await press('Right', 'raw_0x3');
    await press('Right again', 'raw_0x4');
    await page.getByText('Press OK', { exact: true }).waitFor();
    await button('Save').tap();
    await page.getByText('Saved 5 keys').waitFor();
    assert.deepEqual(readFileSync(join(bridge.folder, 'phone.yaml'), 'utf8').match(/\w+: . acts_as: \w+/g), [
      'odd1: { acts_as: KEY_UP',
      'raw_0x1: { acts_as: KEY_LEFT',
      'raw_0x2: { acts_as: KEY_LEFT',
      'raw_0x3: { acts_as: KEY_RIGHT',
      'raw_0x4: { acts_as: KEY_RIGHT',
    ]);
  });

  it("Health has doctor's findings and a test for each event, and the page opens on the ring with its picture", async () => {
    await tab('Health');
    await page.getByText('What works').tap({ timeout: 30_000 });
    await page.getByText('Kodi seems to be listening for keys on port 9777').waitFor();
    assert.match(await list('How things are').textContent(), /^BedroomNothing answers/);
    await lircd.simulate('<b>KEY</b>');
    await button('Test doorbell').tap();
    await page.getByText('doorbell has fired').waitFor();
    await button('Test doorbell').tap();
    await page.evaluate('localStorage.clear()');
    await page.goto('about:blank');
    await page.goto('http://127.0.0.1:8977/#token=open-sesame');
    await page.getByAltText('The picture of Doorbell').waitFor();
    assert.equal(page.url(), 'http://127.0.0.1:8977/');
    assert.match(
      await list('What happened lately').textContent(),
      /its cooldown was still running.*Doorbell.*<b>KEY<\/b> → not mapped.*KEY_RED → button red/,
    );
    assert.equal(await page.locator('main b').count(), 0);
  });

  it('Health gives a report for a bug, to download or to copy', async () => {
    await tab('Health');
    await button('Make a report').tap();
    await button('Download').waitFor({ timeout: 30_000 });
    await assertSound(page, 'report');
    const [download] = await Promise.all([page.waitForEvent('download'), button('Download').tap()]);
    const report = readFileSync(await download.path(), 'utf8');
    assert.equal(download.suggestedFilename(), 'kodi-bridge-report.txt');
    assert.match(report, /^kodi-bridge .*Kodi \d+\.\d.*cooldown: 1m.*doorbell: fired/s);
    assert.doesNotMatch(report, /open-sesame/);
    await button('Copy').tap();
    await page.getByText('Copied', { exact: true }).waitFor();
  });

  it('has an icon for the home screen, and no API in its tab bar', async () => {
    const { icons } = await (await page.request.get('http://127.0.0.1:8977/manifest.json')).json();
    assert.equal(
      (await page.request.get(`http://127.0.0.1:8977/${icons[0].src}`)).headers()['content-type'],
      'image/png',
    );
    assert.deepEqual(await page.locator('nav a').allTextContents(), [
      'Recent',
      'Remote',
      'Playing',
      'Keys',
      'Set-up',
      'Health',
    ]);
  });

  it('axe-core finds no fault on any tab, in either theme, and each fits a phone and a desktop', async () => {
    const READY = {
      Recent: page.getByAltText('The picture of Doorbell'),
      Remote: page.getByText('Paused: The Film'),
      Playing: page.getByLabel('Subtitles'),
      Keys: button('Try it'),
      Health: page.getByText('What works'),
      'the HTTP routes': page.getByText('GET /api/status'),
    };
    for (const [name, ready] of Object.entries(READY)) {
      await tab(name);
      if (name === 'Keys') await pressForThePage('KEY_RED').then(() => page.getByRole('radio').first().check());
      await ready.waitFor({ timeout: 30_000 });
      await assertSound(page, `tab-${name}`);
    }
  });
});
