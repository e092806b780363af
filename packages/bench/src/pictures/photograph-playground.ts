import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { root } from '../../../../scripts/lib/shell.js';
import { ensureChromium } from '../../../../scripts/lib/system-packages.js';

/** Saves a screenshot of the diffraction tab, as it opens. */
export async function photographPlayground(path: string): Promise<void> {
  const browser = await chromium.launch({ executablePath: ensureChromium() });
  const server = spawn(process.execPath, [join(root, 'scripts', 'playground.js'), '--port', '0']);
  try {
    const address = String(await once(server.stdout, 'data', { signal: AbortSignal.timeout(120_000) })).trim();
    const page = await browser.newPage({ viewport: { width: 1100, height: 540 }, colorScheme: 'dark' });
    await page.goto(`${address}#diffraction`);
    await page.getByRole('tabpanel').locator('.facts[aria-busy=false]').waitFor();
    await page.screenshot({ path });
  } finally {
    server.kill();
    await browser.close();
  }
}
