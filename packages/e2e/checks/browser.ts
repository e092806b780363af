import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { ensureChromium } from '../../../scripts/lib/system-packages.js';

export const isolation = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

export const pageFor = (script: string, imports = {}) =>
  `<!doctype html><link rel="icon" href="data:,"><script type="importmap">${JSON.stringify({ imports })}</script>
  <script type="module" src="${script}"></script>`;

/** Opens a page in headless Chromium, and gives the first JSON that it logs. */
export async function printedBy(url: string) {
  const browser = await chromium.launch({ executablePath: ensureChromium() });
  try {
    const page = await browser.newPage();
    const printed = page.waitForEvent('console', {
      predicate: (message) => message.text().startsWith('{'),
      timeout: 90_000,
    });
    const failed = new Promise<never>((_, reject) => page.on('pageerror', reject));
    const [message] = await Promise.all([Promise.race([printed, failed]), page.goto(url)]);
    return message.text();
  } finally {
    await browser.close();
  }
}

/** Serves a folder on loopback, with a page that loads the script, and gives what that prints. */
export async function printedByScript(folder: string, script: string, headers = {}, imports = {}) {
  const server = createServer(async ({ url = '/' }, response) => {
    const body = url === '/' ? pageFor(script, imports) : await readFile(join(folder, url)).catch(() => undefined);
    response
      .writeHead(body ? 200 : 404, { ...headers, 'Content-Type': url === '/' ? 'text/html' : 'text/javascript' })
      .end(body);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  try {
    return await printedBy(`http://127.0.0.1:${server.address().port}/`);
  } finally {
    server.close();
  }
}
