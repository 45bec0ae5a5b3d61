import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { describeSteps } from '../../src/steps/step.ts';
import { jsEvent, plugIn } from '../support/input-records.ts';
import { folderWith, load } from '../support/project.ts';
import { realBridge } from './peers/bridge.ts';
import { KODI_ROOT, needing } from './peers/installed.ts';
import { realKodi } from './peers/kodi.ts';
import { realLircd } from './peers/lircd.ts';
import { finish } from './peers/process.ts';

const KEYMAP = `<keymap>
  <global>
    <remote><select>NotifyAll(test,short)</select><select mod="longpress">NotifyAll(test,long)</select></remote>
    <joystick name="Sofa pad">
      <button id="2">ActivateWindow(Settings)</button>
      <axis id="1" limit="-1">NotifyAll(test,leftwards)</axis>
    </joystick>
    <joystick name="WiiRemote"><button id="5">NotifyAll(test,wii)</button></joystick>
  </global>
  <Home><joystick name="Sofa pad"><button id="1">NotifyAll(test,home)</button></joystick></Home>
  <Settings><joystick name="Sofa pad"><button id="1">NotifyAll(test,settings)</button></joystick></Settings>
</keymap>`;

const WII = `
from kodi.xbmcclient import XBMCClient
client = XBMCClient("wii")
client.connect("127.0.0.1", 9778)
client.send_button_state(map="JS0:WiiRemote", button=5, amount=1, down=1)
client.send_button_state(map="JS0:WiiRemote", button=5, amount=0, down=0)
client.close()`;

needing('kodi', 'lircd').describe('a keymap.xml on real Kodi', () => {
  let [kodi, lircd, pad, bridge] = [];
  before(async () => {
    const path = join(folderWith(), 'js0');
    [kodi, lircd, pad] = await Promise.all([realKodi(), realLircd(), plugIn(path)]);
    const config = `keymaps: keymap.xml\ndevices:
      ir: { type: lirc, socket: ${lircd.socket} }
      pad: { type: joystick, path: ${path}, name: Sofa pad }
      old: { type: eventclient }`;
    bridge = await realBridge(
      config,
      { 'keymap.xml': KEYMAP },
      /to Kodi/,
      /to lircd/,
      /pad: reading/,
      /old: listening/,
    );
  });
  after(() => Promise.all([bridge, kodi, lircd, pad].map((peer) => peer.stop())));
  const tap = (button) => [jsEvent(1, button - 1, 1), jsEvent(1, button - 1, 0)];

  it('a short and a long press of one button run different actions', async () => {
    await lircd.press('KEY_OK', 2);
    await pause(500);
    await lircd.press('KEY_OK', 9);
    await pause(400);
    assert.deepEqual(await kodi.acted(2), ['short', 'long']);
  });

  it('an axis with a limit acts in that direction only', async () => {
    await pad.write(...[32767, 0, -32767, 0, 32767, 0].map((value) => jsEvent(2, 0, value)));
    assert.deepEqual(await kodi.acted(1), ['leftwards']);
  });

  needing('/usr/lib/python3/dist-packages/kodi/xbmcclient.py').it(
    "Debian's Python client is obeyed as JS0:WiiRemote",
    async () => {
      assert.deepEqual(await finish('/usr/bin/python3', ['-c', WII]), { status: 0, output: '' });
      assert.deepEqual(await kodi.acted(1), ['wii']);
    },
  );

  it('a button does one thing at Home and another in Settings, even right after the key that opens it', async () => {
    await pad.write(...tap(1), ...tap(2), ...tap(1));
    assert.deepEqual(await kodi.acted(2), ['home', 'settings']);
  });
});

needing('kodi').describe("Debian's kodi-data", () => {
  const system = join(KODI_ROOT, 'usr/share/kodi/system');

  it('has only keymaps that load, with no action, button or window that is unknown to us', () => {
    const keymaps = readdirSync(`${system}/keymaps`, { recursive: true }).filter((name) => name.endsWith('.xml'));
    assert.ok(keymaps.length > 10);
    for (const file of [`${system}/Lircmap.xml`, ...keymaps.map((name) => `${system}/keymaps/${name}`)]) {
      const { setup, messages } = load(`keymaps: ${file}`);
      assert.ok(setup, messages.join('\n'));
      assert.deepEqual(
        messages.filter((message) => /unknown/.test(message)),
        [],
      );
    }
  });

  it('gives an MCE remote its stock behaviour', () => {
    const { keymap } = load(`keymaps: [${system}/Lircmap.xml, ${system}/keymaps/remote.xml]`).setup;
    const inWindow = (window) =>
      describeSteps(
        keymap.resolve({ key: 'KEY_OK', remote: 'mceusb', device: 'ir' }, { layers: [], window }).tap.steps,
      );
    assert.deepEqual([inWindow(10000), inWindow(12005)], ['Select', 'OSD']);
  });
});
