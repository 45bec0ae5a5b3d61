import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { connectAsync } from 'mqtt';
import { announce } from '../support/cameras/discovery.ts';
import { startCamera } from '../support/cameras/index.ts';
import { folderWith } from '../support/project.ts';
import { eventually } from '../support/running.ts';
import { call } from '../support/web.ts';
import { cecBus } from './peers/cec.ts';
import { film, ON_CARD } from './peers/doorbell.ts';
import { needing } from './peers/installed.ts';
import { realKodi } from './peers/kodi.ts';
import { realLircd } from './peers/lircd.ts';
import { picture } from './peers/media.ts';
import { realMosquitto } from './peers/mosquitto.ts';
import { packaged } from './peers/packages.ts';
import { secondKodi } from './peers/second-kodi.ts';
import { allowMulticast, setupTab } from './peers/setup-tab.ts';

const ID = 'service.kodi-bridge';
const LOGIN = { username: 'viewer', password: 'a%b^c #1' };
const NOTICE = 13000;

/** What each says with its door open or shut. */
const SENSORS = {
  zigbee2mqtt: (isOpen) => ['zigbee2mqtt/garage', { battery: 97, contact: !isOpen, linkquality: isOpen ? 87 : 91 }],
  Tasmota: (isOpen) => ['tele/shed/SENSOR', { Time: new Date().toISOString(), Switch1: isOpen ? 'ON' : 'OFF' }],
  Shelly: (isOpen) => ['shellies/shellydw2-C4D1/sensor/state', isOpen ? 'open' : 'close'],
};
const BUTTON = ['zigbee2mqtt/front-door', { action: 'single', battery: 100, linkquality: 120 }];
const CHATTER = [
  (id, n) => [`zigbee2mqtt/climate-${id}`, { temperature: 20 + n / 10, humidity: 40 + (n % 7), linkquality: n }],
  (id, n) => [`zigbee2mqtt/window-${id}`, { contact: id % 2 === 0, battery: 90, linkquality: 60 + (n % 9) }],
  (id, n) => [`zigbee2mqtt/motion-${id}`, { occupancy: (n + id) % 4 < 2, illuminance: n * 3 }],
  (id, n) => [`tele/plug-${id}/STATE`, { Time: new Date().toISOString(), POWER: 'ON', Wifi: { RSSI: 70 + (n % 5) } }],
  (id, n) => [`shellies/shellyplug-${id}/relay/0/power`, String(12.5 + n)],
];

/** Fifty devices, each of which reports twice a second. */
async function noisyHouse(url) {
  const client = await connectAsync(url);
  const say = ([topic, payload], retain = false) =>
    client.publishAsync(topic, typeof payload === 'string' ? payload : JSON.stringify(payload), { retain });
  let round = 0;
  const timer = setInterval(() => {
    round++;
    for (let id = 0; id < 50; id++) say(CHATTER[id % CHATTER.length](id, round), round === 1);
  }, 500);
  return { say, stop: () => client.endAsync(true, clearInterval(timer)) };
}

needing('kodi', 'lircd', 'mosquitto', '7z', 'chromium', 'ffmpeg', 'convert', 'python3', 'ip').describe(
  'the whole set-up from a phone, with the full add-on',
  () => {
    let [kodi, lircd, bus, broker, house, camera, finder, bedroom, phone, data, token, config] = [];
    const pictures = {};
    let visitor = 'red';
    const soon = (check) => eventually(check, 60_000);
    const status = async () => (await call(`http://127.0.0.1:8977/api/status?token=${token}`, { method: 'GET' })).json;
    const areUp = (...names) =>
      soon(async () => {
        const { links, kodis } = await status();
        assert.ok(kodis.every(({ online }) => online));
        for (const name of names) assert.equal(links.find((link) => link.name === name)?.state, 'up', name);
      });
    async function putsOnTv(text, work, on = kodi) {
      const timesSent = () => on.log().match(new RegExp(`Incoming request: .*${text}`, 'g'))?.length ?? 0;
      const before = timesSent();
      await work();
      await soon(() => timesSent() > before);
    }
    const opens = (make) => house.say(SENSORS[make](false)).then(() => house.say(SENSORS[make](true)));
    const seesVisitor = () => soon(async () => (await kodi.toastColour(ON_CARD)) === visitor);
    const seesVisitorInBedroom = () => soon(async () => (await bedroom.toastColour()) === visitor);
    const speed = async () => (await kodi.call('Player.GetProperties', { playerid: 1, properties: ['speed'] })).speed;

    async function pausesAndShowsLive(ring) {
      visitor = 'blue';
      await kodi.call('Player.Open', { item: { file: film() } });
      await soon(async () => (await speed()) === 1 && (await kodi.window()) === 12005);
      await ring();
      await seesVisitor();
      visitor = 'red';
      await seesVisitor();
      await soon(async () => (await speed()) === 0);
      await kodi.call('Player.Stop', { playerid: 1 });
      await soon(async () => (await kodi.call('Player.GetActivePlayers')).length === 0);
    }

    async function keySwitchesBoth() {
      const wakings = () => bus.sent().filter((frame) => /^.0:04$|^.f:82/.test(frame)).length;
      const before = wakings();
      lircd.sent.length = 0;
      await lircd.press('KEY_RED');
      await soon(() => wakings() > before && lircd.sent.length > 0);
    }

    before(async () => {
      allowMulticast();
      for (const colour of ['red', 'blue']) pictures[colour] = picture(colour, 'jpg', '640x360');
      [lircd, bus, broker] = await Promise.all([realLircd(), cecBus(), realMosquitto()]);
      house = await noisyHouse(broker.url);
      camera = await startCamera('dahua', {
        ...LOGIN,
        picture: () => pictures[visitor],
        address: '127.0.0.2',
        port: 80,
        onvif: true,
      });
      finder = await announce(camera);

      const run = folderWith();
      mkdirSync(join(run, 'lirc'));
      symlinkSync(lircd.socket, join(run, 'lirc/lircd'));
      const env = { RUN_FOLDER: run, PATH: '/usr/sbin:/usr/bin:/sbin:/bin' };
      kodi = await realKodi({ env, cecAdapter: bus.adapter, start: false });
      execFileSync('7z', ['x', packaged('x64.zip'), `-o${join(kodi.home, '.kodi/addons')}`]);
      await kodi.start();
      await kodi.call('Addons.SetAddonEnabled', { addonid: ID, enabled: true });
      data = join(kodi.home, '.kodi/userdata/addon_data', ID);
      await soon(async () => (await kodi.window()) >= NOTICE);
      [, token] = /^BRIDGE_TOKEN=(\w+)/m.exec(readFileSync(join(data, 'kodi-bridge.env'), 'utf8'));
      config = readFileSync(join(data, 'kodi-bridge.yaml'), 'utf8');
      await areUp('http');
      phone = await setupTab(token);
    });
    afterEach(async function () {
      if (this.currentTest.state !== 'failed') return;
      console.log(
        await phone?.tab.innerText(),
        kodi
          .log()
          .match(/kodi-bridge: .*/g)
          ?.slice(-15),
      );
    });
    after(async () => {
      await Promise.all([phone, house, kodi].map((part) => part?.stop()));
      await Promise.all([lircd, bus, broker, camera, finder, bedroom].map((part) => part?.stop()));
    });

    it("zigbee2mqtt's garage shows a message, and another if it stays open", async () => {
      await house.say(SENSORS.zigbee2mqtt(false), true);
      await phone.start();
      await phone.tap('A door or a sensor');
      await phone.type("The broker's address", '127.0.0.1');
      await phone.tap('Save and connect');
      await phone.says('Open the door now');
      await house.say(SENSORS.zigbee2mqtt(true));
      await phone.says('garage: open');
      assert.match(await phone.tab.locator('.setup-pick').first().innerText(), /^garage: open/);
      await house.say(SENSORS.zigbee2mqtt(false), true);
      await phone.tap(/^garage: open/);
      await phone.tap('Show another message if it stays so', 'checkbox');
      await phone.choose('After', '10 seconds');
      await putsOnTv('It has opened', () => phone.tap('Test it all'));
      await phone.tap('Save');
      await phone.says('Garage is saved');
      phone.tookTenTapsAtMost();
      await putsOnTv('It is still open', () => putsOnTv('It has opened', () => opens('zigbee2mqtt')));
      await house.say(SENSORS.zigbee2mqtt(false));
    });

    for (const make of ['Tasmota', 'Shelly'])
      it(`${make}'s sensor is the first that is offered, among fifty other devices`, async () => {
        await phone.start();
        await phone.tap('A door or a sensor');
        await phone.says('Open the door now');
        const [topic, payload] = SENSORS[make](true);
        await house.say([topic, payload]);
        await phone.says(topic);
        assert.ok((await phone.tab.locator('.setup-pick').first().innerText()).includes(topic));
        await phone.tap(new RegExp(topic));
        await phone.type('Name', make);
        await phone.type('Text', `From ${make}`);
        await phone.tap('Save');
        await phone.says(`${make} is saved`);
        phone.tookTenTapsAtMost();
        await putsOnTv(`From ${make}`, () => opens(make));
      });

    it('the doorbell pauses the film, and shows a large live picture', async () => {
      await phone.start();
      await phone.tap('Find the camera');
      await phone.tap(/127\.0\.0\.2/);
      await phone.type('User name', LOGIN.username);
      await phone.type('Password', LOGIN.password);
      await phone.tap('Show its picture');
      await phone.says('Its button can ring the doorbell');
      await phone.tap('Save and ring');
      await seesVisitor();
      await phone.tap('Add: Pause the film');
      assert.ok(await phone.control('radio', 'Large').isChecked());
      await phone.tap('Save');
      await phone.says('Doorbell is saved');
      phone.tookTenTapsAtMost();

      await soon(() => camera.isListenedTo());
      await pausesAndShowsLive(camera.press);
    });

    it("a Zigbee button rings it, and so does the camera's own", async () => {
      await phone.start();
      await phone.tap('Change Doorbell');
      await phone.tap('A sensor or Zigbee button');
      await phone.says('Press the button now');
      await house.say(BUTTON);
      await phone.tap(/^front-door: single/);
      await phone.tap('Save');
      await phone.says('Doorbell is saved');
      phone.tookTenTapsAtMost();
      await pausesAndShowsLive(() => house.say(BUTTON));
      await putsOnTv('Someone is at the door', camera.press);
    });

    it('a key switches the TV by CEC, and the amplifier by IR', async () => {
      await phone.start();
      const listening = phone.page.waitForResponse(/editor\/listen/);
      await phone.tap('A key for TV and amplifier');
      await listening;
      await lircd.press('KEY_RED');
      await phone.says(/You press .*red/i);
      await phone.choose('Over the HDMI cable', 'Switch the TV on');
      await phone.tap('Test it all');
      await soon(() => lircd.sent.length > 0);
      await phone.tap('Save');
      await phone.says('and amplifier is saved');
      phone.tookTenTapsAtMost();
      await keySwitchesBoth();
    });

    it('a Kodi in the bedroom gets the doorbell too', async () => {
      bedroom = await secondKodi('bedroom');
      await phone.start();
      await phone.tap('Another Kodi');
      await phone.tap(/^Kodi \(bedroom\)/);
      await phone.tap('Save');
      await phone.says('Bedroom is saved');
      await areUp();
      await putsOnTv('This is a test', () => phone.tap('Test Bedroom'), bedroom);
      phone.tookTenTapsAtMost();
      await putsOnTv('Someone is at the door', () => house.say(BUTTON));
      await seesVisitorInBedroom();
      if (process.env.SCREENSHOTS) await bedroom.screenshot(join(process.env.SCREENSHOTS, 'bedroom.png'));
    });

    it('all of it works after a restart of Kodi, and the config is as it was', async () => {
      await phone.page.goto('about:blank');
      await kodi.kill();
      await soon(() => status().then(() => false, Boolean));
      await bedroom.kill();
      await Promise.all([kodi.start(), bedroom.start()]);
      await soon(() => /kodi-bridge: the add-on is running/.test(kodi.log()));
      await areUp('mqtt', 'ir');

      await putsOnTv('It is still open', async () => {
        await putsOnTv('It has opened', () => opens('zigbee2mqtt'));
        for (const make of ['Tasmota', 'Shelly']) await putsOnTv(`From ${make}`, () => opens(make));
      });
      await pausesAndShowsLive(() => house.say(BUTTON).then(seesVisitorInBedroom));
      await keySwitchesBoth();
      assert.equal(readFileSync(join(data, 'kodi-bridge.yaml'), 'utf8'), config);
      assert.ok(!(kodi.log() + readFileSync(join(data, 'phone-settings.yaml'), 'utf8')).includes(LOGIN.password));
    });
  },
);
