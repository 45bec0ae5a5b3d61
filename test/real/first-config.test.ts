import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { command } from '../support/command.ts';
import { folderWith } from '../support/project.ts';
import { stopAfterEach } from '../support/running.ts';
import { MAIN } from './peers/bridge.ts';
import { needing } from './peers/installed.ts';
import { realKodi } from './peers/kodi.ts';
import { realLircd } from './peers/lircd.ts';
import { realMosquitto } from './peers/mosquitto.ts';
import { finish, launch } from './peers/process.ts';

needing('kodi', 'lircd', 'mosquitto', 'zbarimg').describe('a first config, beside real Kodi', () => {
  const use = stopAfterEach();

  it('init finds Kodi and the broker, asks for its login alone, and then doctor and send work in a new shell', async () => {
    const passwords = join(folderWith({ passwords: 'kodi:a #b' }), 'passwords');
    await finish('mosquitto_passwd', ['-U', passwords]);
    const config = `allow_anonymous false\npassword_file ${passwords}`;
    const [kodi] = await Promise.all([realKodi(), realMosquitto({ config })].map(use));
    const folder = folderWith();
    const init = command(folder, ['init']);
    init.child.stdin.end('kodi\na #b\n\n');
    const { out } = await init.exited;
    assert.match(out, /^Found Kodi: on this machine.*Found an MQTT broker: 127.0.0.1\nThe broker's user name/s);
    assert.doesNotMatch(readFileSync(join(folder, 'kodi-bridge.yaml'), 'utf8'), /a #b/);

    const rows = out
      .match(/^[ ▀▄█]{20,}$/gm)
      .flatMap((row) => ['▀█', '▄█'].map((dark) => [...row].map((one) => Number(dark.includes(one)))));
    const code = join(
      folderWith({ 'code.pbm': `P1 ${rows[0].length} ${rows.length} ${rows.flat().join(' ')} ` }),
      'code.pbm',
    );
    await finish('mogrify', ['-scale', '800%', code]);
    assert.ok((await finish('zbarimg', ['-q', code])).output.includes(/open (http\S+)/.exec(out)[1]));

    assert.match((await command(folder, ['doctor']).exited).out, /ok +mqtt: connected.*All links work/s);
    await command(folder, ['send', '-a', 'NotifyAll(test,sent)']).exited;
    assert.deepEqual(await kodi.acted(1), ['sent']);
  });

  /** As the .deb's service: with lircd on its usual socket, and no right to look into Kodi's process. */
  async function asAnotherUser(lircd) {
    const script = `mount -t tmpfs none /run; mkdir /run/lirc; ln -s ${lircd.socket} /run/lirc/lircd
      exec setpriv --bounding-set=-sys_ptrace --inh-caps=-all "$@"`;
    const cwd = folderWith({ 'kodi-bridge.yaml': 'leave_to_kodi: true\nstate_dir: state' });
    const bridge = await use(launch('unshare', ['-m', 'sh', '-ec', script, 'sh', process.execPath, MAIN], { cwd }));
    for (const line of [/connected to lircd/, /connected to Kodi/]) await bridge.printed(line);
    return bridge;
  }
  const files = {
    '.kodi/userdata/Lircmap.xml': '<lircmap><remote device="sofa"><blue>KEY_RED</blue></remote></lircmap>',
  };

  it("leaves every key to another user's Kodi that reads lircd", async () => {
    const lircd = await use(realLircd());
    const kodi = await use(realKodi({ lircSocket: lircd.socket, files }));
    await (await asAnotherUser(lircd)).printed(/left to Kodi/);
    await lircd.press('KEY_RED');
    assert.deepEqual(await kodi.acted(1), ['blue']);
  });

  it("leaves no key to another user's Kodi that does not, though some other program does", async () => {
    const [lircd, kodi] = await Promise.all([realLircd(), realKodi({ files })].map(use));
    const bridge = await asAnotherUser(lircd);
    await pause(3500);
    await lircd.press('KEY_RED');
    assert.deepEqual(await kodi.acted(1), ['red']);
    assert.doesNotMatch(bridge.output, /twice/);
  });
});
