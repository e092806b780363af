// Drives the playground as its users do.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser, BrowserContextOptions } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { folderWith, type Contents } from '../../playground/test/folder-with.js';

/** Opens a tab. When the test ends, the page must have logged no error, and asked for nothing outside its folder. */
export async function visit(browser: Browser, address: string, job: string, options: BrowserContextOptions = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
  const page = await context.newPage();
  const [errors, requests]: string[][] = [[], []];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  context.on('request', (request) => requests.push(`${request.method()} ${request.url()}`));
  onTestFinished(async () => {
    await context.close();
    const isOwn = (line: string) =>
      /^[\w.-]*$/.test(line.replace(`GET ${address}`, '')) || line.startsWith('GET blob:');
    expect(requests.length).toBeGreaterThan(3);
    expect(requests.filter((line) => !isOwn(line))).toEqual([]);
    expect(errors).toEqual([]);
  });

  const panel = page.getByRole('tabpanel');
  const settled = () => panel.locator('.facts[aria-busy=false]').waitFor();
  const button = (name: string) => panel.getByRole('button', { name, exact: true });
  const save = async (label: string) => {
    const [download] = await Promise.all([page.waitForEvent('download'), button(label).click()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  };
  await page.goto(`${address}#${job}`);
  await settled();

  return {
    ...{ page, panel, errors, settled, button, save },
    fact: (name: string) => panel.locator(`dt:text-is("${name}") + dd`).innerText(),
    alert: () => panel.getByRole('alert').textContent(),
    code: () => panel.locator('code').textContent(),
    async choose(label: string, option: string) {
      await panel.getByRole('combobox', { name: label, exact: true }).selectOption({ label: option });
      await settled();
    },
    async type(label: string, value: number | string, { wait = true } = {}) {
      const box = panel.getByRole('spinbutton', { name: label });
      await box.fill(String(value));
      await box.press('Enter');
      if (wait) await settled();
    },
    async drop(files: Contents) {
      const encoded = Object.entries(files).map(([name, contents]) => [name, Buffer.from(contents).toString('base64')]);
      await page.evaluate((list) => {
        const dataTransfer = new DataTransfer();
        for (const [name, text] of list) {
          dataTransfer.items.add(new File([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))], name));
        }
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
      }, encoded);
      await settled();
    },
    /** Saves a result and the code, and runs that in Node on the built packages. Gives the file from each. */
    async saveAndRun(label: string, files: Contents = {}) {
      const [saved, code] = [await save(label), await save('Save code')];
      expect(String(code.bytes)).toBe(await panel.locator('code').textContent());
      const cwd = folderWith({ ...files, [code.name]: code.bytes });
      onTestFinished(() => rmSync(cwd, { recursive: true }));
      execFileSync(process.execPath, [code.name], { cwd, stdio: 'pipe' });
      return [saved.bytes, readFileSync(join(cwd, saved.name))];
    },
  };
}
