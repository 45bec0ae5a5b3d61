import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { realPhone } from './phone.ts';

/** Lets the searches for cameras and Kodis work on loopback. Only for a network namespace of the test's own. */
export const allowMulticast = () =>
  execSync('ip link set lo multicast on && ip route replace 224.0.0.0/4 dev lo src 127.0.0.1');

/** The Set-up tab on a phone. Taps are counted from `start`; typing is not. */
export async function setupTab(token) {
  const { page, stop } = await realPhone();
  page.setDefaultTimeout(40_000);
  await page.goto(`http://127.0.0.1:8977/#token=${token}`);
  const tab = page.locator('.setup');
  const taps = [];
  const control = (role, name, within = tab) => within.getByRole(role, { name, exact: true });
  async function tap(name, role = 'button', within = tab) {
    await control(role, name, within).first().tap();
    taps.push(String(name));
  }
  return {
    page,
    tab,
    tap,
    control,
    stop,
    /** From another tab of a page that has just been opened. */
    async start() {
      await page.goto('http://127.0.0.1:8977/#remote');
      await page.reload();
      await page.getByRole('navigation').getByRole('link', { name: 'Set-up' }).tap();
      taps.splice(0, taps.length, 'Set-up');
    },
    type: (label, text) => tab.getByLabel(label, { exact: true }).fill(text),
    async choose(label, option) {
      await tab.getByLabel(label, { exact: true }).selectOption({ label: option });
      taps.push(label, option);
    },
    tookTenTapsAtMost() {
      console.log(`        ${taps.length} taps: ${taps.join(', ')}`);
      assert.ok(taps.length <= 10);
    },
    says: (text) => tab.getByText(text).first().waitFor(),
  };
}
