import { execSync } from 'node:child_process';
import { chromium } from 'playwright-core';

/** A page in Debian's Chromium, with a phone's size and touch screen. */
export async function realPhone() {
  const quiet = ['--disable-background-networking', '--disable-component-update', '--disable-quic'];
  const executablePath = execSync('command -v chromium').toString().trim();
  const browser = await chromium.launch({ executablePath, args: quiet });
  const page = await browser.newPage({
    viewport: { width: 390, height: 780 },
    deviceScaleFactor: 2,
    hasTouch: true,
    isMobile: true,
  });
  page.setDefaultTimeout(10_000);
  return { page, stop: () => browser.close() };
}
