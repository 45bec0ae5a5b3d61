import assert from 'node:assert/strict';
import { setTimeout as pause } from 'node:timers/promises';
import { eventually } from '../support/running.ts';
import { needing } from './peers/installed.ts';
import { realKodi } from './peers/kodi.ts';
import { launch } from './peers/process.ts';
import { setupTab } from './peers/setup-tab.ts';

const REMOTE = { up: 'nec:0x4a1', down: 'nec:0x4a2' };

needing('kodi', 'chromium', 'qemu-system-x86_64').describe(
  "setting up the kernel's devices from a phone, with the bridge in the virtual machine",
  function () {
    this.timeout(400_000);
    let [machine, kodi, phone] = [];
    const box = async (command) =>
      (await fetch(`http://127.0.0.1:8978/${command}`, { signal: AbortSignal.timeout(120_000) })).text();
    /** Under emulation the bridge can be starved, and then drops a key as too old. */
    const until = (isDone, command) =>
      eventually(async () => {
        await box(command);
        await pause(2000);
        return isDone();
      }, 60_000);
    const shows = (text) => () => phone.page.getByText(text).first().isVisible();
    async function acts(action, command) {
      await kodi.acted(0);
      await until(() => kodi.actions.length > 0, command);
      assert.deepEqual(await kodi.acted(1), [action]);
    }
    async function allWork() {
      await acts('select', 'pad');
      for (const [action, code] of Object.entries(REMOTE)) await acts(action, `ir/${code}`);
    }

    before(async () => {
      machine = launch(process.execPath, ['scripts/in-vm.js', 'test/real/vm/box.ts'], {
        env: { VM_PORTS: '8977,8978' },
      });
      kodi = await realKodi();
      const isReady = async () => /connected to Kodi/.test(await box('log').catch(() => pause(1000, '')));
      await eventually(isReady, 300_000).catch(() => assert.fail(`The box did not start:\n${machine.output}`));
      phone = await setupTab('sesame');
    });
    afterEach(async function () {
      if (this.currentTest.state === 'failed') console.log(await phone.page.innerText('main'), await box('log'));
    });
    after(async () => {
      await Promise.all([phone?.stop(), kodi?.stop(), box('end').then(() => machine.exited, Boolean)]);
    });

    it('a gamepad is added', async () => {
      await phone.start();
      await phone.tap('A gamepad or a receiver');
      await phone.tap(/Xbox pad/);
      await phone.tap('Test');
      await until(shows('It works: that was'), 'pad');
      await phone.tap('Done');
      phone.tookTenTapsAtMost();
      await acts('select', 'pad');
    });

    it('a remote that the kernel does not decode is learnt', async () => {
      const tapOnKeys = (name) => phone.tap(name, 'button', phone.page);
      await phone.start();
      await phone.tap('A gamepad or a receiver');
      await phone.tap(/IR receiver/);
      await phone.tap('Open Keys', 'link');
      await tapOnKeys('Learn a whole remote');
      await until(shows('2 of'), `ir/${REMOTE.up}`);
      await until(shows('3 of'), `ir/${REMOTE.down}`);
      await tapOnKeys('Save');
      await phone.page.getByText('Saved 2 keys').waitFor();
      phone.tookTenTapsAtMost();
      await allWork();
    });

    it('both work after a restart of Kodi, and of the bridge', async () => {
      await phone.page.goto('about:blank');
      await kodi.kill();
      await kodi.start();
      await allWork();
      await box('restart');
      await allWork();
    });
  },
);
