import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { REMOTE_BUTTONS } from '../../src/kodi/names/buttons.ts';
import { folderWith } from '../support/project.ts';
import { eventually } from '../support/running.ts';
import { installation, MAIN } from './peers/bridge.ts';
import { KODI_ROOT, needing } from './peers/installed.ts';
import { announcing, realKodi } from './peers/kodi.ts';
import { realLircd } from './peers/lircd.ts';
import { finish } from './peers/process.ts';

/** It changes a key of Kodi's, changes one for a remote's other name too, and has a remote of its own. */
const USERS = `<lircmap>
  <remote device="devinput"><blue>KEY_OK</blue></remote>
  <remote device="linux-input-layer"><green>KEY_UP</green></remote>
  <remote device="sofa"><altname>chair</altname><red>Ok</red><yellow>OK</yellow><obc12>KEY_UP</obc12></remote>
</lircmap>`;
const UNIVERSAL = '<global><universalremote><obc12>NotifyAll(test,obc12)</obc12></universalremote>';
/** Each press is six datagrams with its spare ups, and a Kodi that is short of CPU drops what its socket cannot hold. */
const AT_ONCE = 12;
/** The bridge reckons with under 20 presses a second. Hundreds at the 25 that Kodi really takes would be a flood to it. */
const MS_PER_KEY = 65;

/** Each remote with its keys. It uses none of the bridge's readers, so that it cannot share their mistakes. */
function remotesIn(xml) {
  const remotes = xml.replace(/<!--.*?-->/gs, '').matchAll(/<remote\s+device="(.*?)">(.*?)<\/remote>/gs);
  return [...remotes].flatMap(([, device, inner]) => {
    const elements = [...inner.matchAll(/<(\w+)>([^<]+)<\/\1>/g)];
    const texts = (isName) => elements.flatMap(([, tag, text]) => ((tag === 'altname') === isName ? text.trim() : []));
    // lircd's line has no room for a name with a space in it.
    const keys = [...new Set(texts(false))].filter((key) => !key.includes(' '));
    return [device, ...texts(true)].map((remote) => ({ remote, keys }));
  });
}

needing('kodi', 'lircd').describe('a lircd that Kodi hands over', () => {
  let [kodi, lircd, bridge] = [];
  after(() => Promise.all([bridge?.stop(), kodi?.stop(), lircd?.stop()]));

  async function pressAll(remotes) {
    const lines = [];
    for (const { remote, keys } of remotes)
      for (let at = 0; at < keys.length; at += AT_ONCE) {
        const some = keys.slice(at, at + AT_ONCE);
        await Promise.all([lircd.simulateOn(remote, some), pause(bridge ? some.length * MS_PER_KEY : 0)]);
        await eventually(() => kodi.actions.length >= some.length, 10_000).catch(() => {});
        assert.equal(kodi.actions.length, some.length, `${remote}: ${some} gave ${kodi.actions}\n${bridge?.output}`);
        lines.push(...kodi.actions.splice(0).map((button, index) => `${remote} ${some[index]} ${button}`));
      }
    assert.deepEqual(await kodi.acted(0), []);
    return lines;
  }

  it("gives the same button for every key of every remote in Kodi's Lircmap.xml, and in the user's", async () => {
    const remotes = [readFileSync(join(KODI_ROOT, 'usr/share/kodi/system/Lircmap.xml'), 'utf8'), USERS].flatMap(
      remotesIn,
    );
    lircd = await realLircd();
    kodi = await realKodi({
      lircSocket: lircd.socket,
      keymap: announcing(REMOTE_BUTTONS).replace('<global>', UNIVERSAL),
      files: { '.kodi/userdata/Lircmap.xml': USERS },
    });
    // Kodi tries lircd once a second.
    await pause(1200);
    const before = await pressAll(remotes);
    assert.ok(before.length > 500);
    assert.ok(before.includes('cx23885_remote KEY_UP green'));

    // The bridge finds neither file, as when it runs as another user or in a container.
    const nowhere = { KODI_HOME: folderWith(), KODI_DATA: folderWith() };
    const { folder, start } = installation(`devices: { ir: { type: lirc, socket: ${lircd.socket} } }`, {}, nowhere);
    bridge = start();
    await bridge.printed(/to lircd/);
    const env = { STATE_DIRECTORY: join(folder, 'state') };
    const { output } = await finish(process.execPath, [MAIN, 'doctor', '--fix', '--yes'], { cwd: folder, env });
    assert.match(output, /Kodi has handed it over/);
    assert.deepEqual(await pressAll(remotes), before);
    console.log(`        ${before.length} keys`);
  });
});

needing('lircd').describe('a lircd on its usual socket', () => {
  it('is missed by `check` when a list of devices leaves it out', async () => {
    const lircd = await realLircd();
    /** In a /run of its own, so that the machine's is left alone. */
    async function check(config, socket = lircd.socket) {
      const script = 'mount -t tmpfs none /run && mkdir /run/lirc && ln -s "$0" /run/lirc/lircd && exec "$@"';
      const command = ['-m', 'sh', '-c', script, socket, process.execPath, MAIN, 'check'];
      return (await finish('unshare', command, { cwd: installation(config).folder })).output;
    }
    try {
      const listed = 'devices: { raw: { type: mode2 } }';
      assert.match(await check(listed), /:1:1: warning: this list leaves out the lircd.*add_devices.*0 errors/s);
      assert.match(await check('add_devices: { ir: { type: mode2 } }'), /leaves out the lircd.*another name/);
      assert.match(await check(listed, '/nonexistent'), /0 errors, 0 warnings/);
      for (const config of [
        'devices: {}',
        `add_${listed}`,
        `devices: { sofa: { type: lirc, socket: ${lircd.socket} } }`,
      ])
        assert.match(await check(config), /0 errors, 0 warnings/);
    } finally {
      await lircd.stop();
    }
  });
});
