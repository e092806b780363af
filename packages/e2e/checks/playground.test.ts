import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { encodeNpy, encodeTiff, readNpy } from '@offgrid/io';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { ensureChromium } from '../../../scripts/lib/system-packages.js';
import { CENTER, ROWS, VIEWS, WIDTH, errorOf, halfTurn, projectionOf } from '../../cli/test/scans.js';
import { hdf5File } from '../../io/test/fixtures.js';
import { gdsii, rectangle } from '../../io/test/write-gdsii.js';
import { folderWith } from '../../playground/test/folder-with.js';
import { hasSharedData, shared } from '../../playground/test/support.js';
import { serveSite } from '../../playground/tools/serve-site.js';
import { visit } from './playground-page.js';
import { root, run } from './support.js';

const JOBS = ['ct', 'light-curve', 'diffraction', 'burgers'];
const script = join(root, 'scripts', 'playground.js');
const scratch = mkdtempSync(join(tmpdir(), 'offgrid-playground-'));
/** `isolated` is the address that the script prints. `plain` has its static files under a path, with no headers. */
let browser, served, host, isolated: string, plain: string;

beforeAll(async () => {
  run(root, process.execPath, [script, '--out', scratch], 800_000);
  const files = new Map(readdirSync(scratch).map((name) => [`some/path/${name}`, readFileSync(join(scratch, name))]));
  host = await serveSite(files, { isIsolated: false });
  plain = `${host.address}some/path/`;
  served = spawn(process.execPath, [script, '--port', '0']);
  isolated = String(await once(served.stdout, 'data')).trim();
  browser = await chromium.launch({ executablePath: ensureChromium() });
});

afterAll(async () => {
  await browser?.close();
  served?.kill();
  host?.server.close();
  rmSync(scratch, { recursive: true });
});

/** Two versions of V8 may round a sine differently, so the page and Node agree only to the rounding. */
function expectAlike(files: Buffer[], tolerance: number) {
  const [saved, written] = files.map((bytes) =>
    bytes[0] === 0x93 ? readNpy(bytes).data : String(bytes).split(/[,\n]/).map(Number).filter(Number.isFinite),
  );
  const norm = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
  expect(written.length).toBe(saved.length);
  expect(norm(saved.map((value, i) => value - written[i])) / norm(saved)).toBeLessThan(tolerance);
}

/** A scan that is compressed with LZF, which the HDF5 library loads as a plugin. */
async function compressedScan() {
  const from = (name: string) => createRequire(join(root, 'packages', name, 'package.json'));
  const h5wasm = await import(join(root, 'packages/io/node_modules/h5wasm-2/dist/esm/hdf5_hl.js'));
  const { FS, get_plugin_search_paths } = await h5wasm.ready;
  const [folder] = get_plugin_search_paths();
  FS.mkdirTree(folder);
  FS.writeFile(`${folder}/libH5Zlzf.so`, readFileSync(from('cli').resolve('h5wasm-plugins/plugins/libH5Zlzf.so')));
  const counts = Uint16Array.from(halfTurn.flatMap(projectionOf), (value) => Math.round(60_000 * Math.exp(-value)));
  return hdf5File({
    '/exchange/data': { data: counts, shape: [VIEWS, ROWS, WIDTH], gzip: [10, ROWS, WIDTH], filter: 32000 },
    '/exchange/data_white': { data: new Uint16Array(ROWS * WIDTH).fill(60_000), shape: [1, ROWS, WIDTH] },
    '/exchange/theta': { data: Float64Array.from(halfTurn), attributes: { units: 'degrees' } },
  });
}

describe('the script', () => {
  it('serves on loopback, and only the page', async () => {
    expect(isolated).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect((await fetch(`${isolated}package.json`)).status).toBe(404);
    expect(await (await fetch(`${isolated}licences.txt`)).text()).toMatch(/LAPACK[^]*h5wasm/);
  });

  it("does not write over another site's page", () => {
    const folder = folderWith({ 'index.html': 'mine' });
    onTestFinished(() => rmSync(folder, { recursive: true }));
    expect(() => run(root, process.execPath, [script, '--out', folder])).toThrow('give another folder');
    expect(readFileSync(join(folder, 'index.html'), 'utf8')).toBe('mine');
  });
});

describe('the page', () => {
  it('gives the same bytes with threads and, under a path on a plain host, without', async () => {
    const [threaded, alone] = [await visit(browser, isolated, 'ct'), await visit(browser, plain, 'ct')];
    const cores = await threaded.page.evaluate(() => Math.min(8, navigator.hardwareConcurrency));
    expect(await threaded.page.innerText('#threads')).toContain(cores > 1 ? `${cores} threads` : 'one thread.');
    expect(await alone.page.innerText('#threads')).toContain('not cross-origin isolated');
    const files = await threaded.saveAndRun('NPY');
    expectAlike(files, 1e-5);
    expect((await alone.save('NPY')).bytes.equals(files[0])).toBe(true);
  });

  it('can send nothing, from the page or its worker, even where the host sets no policy', async () => {
    const other = await serveSite(new Map());
    onTestFinished(() => void other.server.close());
    let heard = 0;
    other.server.on('request', () => heard++);
    const { page, errors } = await visit(browser, plain, 'diffraction');
    const send = (url: string) =>
      fetch(url, { method: 'POST', mode: 'no-cors' }).then(
        () => 'sent',
        () => 'refused',
      );
    for (const sender of [page, page.workers()[0]]) {
      for (const url of [other.address, plain]) expect(await sender.evaluate(send, url)).toBe('refused');
    }
    expect(heard).toBe(0);
    expect(errors.splice(0).join()).toContain('Content Security Policy');
  });

  it('fits a phone, in the dark, with every tab reached by the keyboard', async () => {
    const phone = { viewport: { width: 320, height: 640 }, hasTouch: true, colorScheme: 'dark' } as const;
    const { page, panel, settled, alert } = await visit(browser, plain, JOBS[0], phone);
    await page.keyboard.press('Tab');
    for (const job of JOBS) {
      await settled();
      expect(await panel.getAttribute('id')).toBe(`${job}-panel`);
      expect(await alert()).toBe('');
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
      await page.keyboard.press('ArrowRight');
    }
    const fills = await page.locator('.plot text').evaluateAll((all) => all.map((text) => getComputedStyle(text).fill));
    expect(new Set(fills)).toEqual(new Set([await page.evaluate(() => getComputedStyle(document.body).color)]));
    expect(fills[0]).toMatch(/^rgb\(2\d\d, 2\d\d, 2\d\d\)$/);
  });
});

describe('the CT tab', () => {
  it('follows a drag and the keys, and drops the requests that go stale', async () => {
    const { page, panel, settled, fact, code } = await visit(browser, isolated, 'ct');
    const sent = await panel.getByRole('slider', { name: 'Centre' }).evaluate((slider: HTMLInputElement) => {
      const { postMessage } = Worker.prototype;
      const centres = [];
      Worker.prototype.postMessage = function (request) {
        centres.push(request.settings.center);
        postMessage.call(this, request);
      };
      for (let step = 1; step <= 50; step++) {
        slider.valueAsNumber = 195 + step / 10;
        slider.dispatchEvent(new Event('input'));
      }
      return new Promise((resolve) =>
        setInterval(() => document.querySelector('[aria-busy=true]') || resolve(centres), 20),
      );
    });
    expect(sent).toEqual([195.1, 200]);
    expect(await fact('Centre')).toBe('200');

    const { x, y, width } = await panel.locator('.sinogram').boundingBox();
    await page.mouse.move(x + 100, y + 50);
    await page.mouse.down();
    await page.mouse.move(x + 100 - (30 * width) / 384, y + 50, { steps: 5 });
    await page.mouse.up();
    await panel.getByRole('slider', { name: 'Filter' }).press('ArrowRight');
    await panel.getByRole('slider', { name: 'Row' }).press('End');
    await settled();
    expect(await code()).toMatch(/exampleSinogram\(64,[^]*center: 170,[^]*'cosine'/);
    await panel.getByRole('button', { name: 'Find it in this row' }).click();
    await settled();
    expect(Number(await panel.getByRole('spinbutton', { name: 'Centre' }).inputValue())).toBeCloseTo(197.5, 0);
  });

  it('opens a compressed HDF5 scan, and keeps it when bad files follow', async () => {
    const tab = await visit(browser, plain, 'ct');
    const scan = await compressedScan();
    await tab.drop({ '=1+1.h5': scan });
    expect(await tab.alert()).toBe('');
    expect(Number(await tab.fact('Centre'))).toBeCloseTo(CENTER, 1);

    await tab.drop({ 'cut.h5': scan.subarray(0, 3000) });
    expect(await tab.alert()).toMatch(/^Cannot open cut\.h5: .*truncated.* The last result is kept\.$/);
    await tab.drop({ '<b>x</b>': 'some words' });
    expect(await tab.alert()).toContain('Cannot open <b>x</b>: the file is not HDF5, TIFF or NPY');
    expect(await tab.fact('Source')).toBe('=1+1.h5');

    await tab.type('Row', 4);
    expect(await tab.alert()).toBe('');
    const files = await tab.saveAndRun('NPY', { '=1+1.h5': scan });
    expect(errorOf(readNpy(files[0]), 4)).toBeLessThan(0.02);
    expectAlike(files, 1e-5);
  });

  it('opens a folder of TIFFs that is dragged from the disk, as it is told to read them', async () => {
    const tiffOf = (angle: number) =>
      encodeTiff({ data: Float32Array.from(projectionOf(angle)), shape: [ROWS, WIDTH], dtype: 'float32' });
    const folder = folderWith(Object.fromEntries(halfTurn.map((angle, view) => [`scan/${view}.tif`, tiffOf(angle)])));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const tab = await visit(browser, plain, 'diffraction');
    const tools = await tab.page.context().newCDPSession(tab.page);
    const data = { items: [], files: [join(folder, 'scan')], dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop']) {
      await tools.send('Input.dispatchDragEvent', { type, x: 600, y: 300, data });
    }
    await tab.page.waitForURL(/#ct$/);
    await tab.panel.getByText('How the file is read', { exact: true }).click();
    await tab.choose('Axes', 'angle, row, column');
    expect(await tab.fact('Source')).toBe('scan');
    expect(errorOf(readNpy((await tab.save('NPY')).bytes), 2)).toBeLessThan(0.02);
  });

  it('cancels a long job, keeps the last slice, and works on', async () => {
    const tab = await visit(browser, plain, 'ct');
    const [views, width] = [300, 1024];
    const data = new Float32Array(views * width).map((_, i) => Math.exp(-(((i % width) / 100 - 5.12) ** 2)));
    const buffer = Buffer.from(encodeNpy({ data, shape: [views, width], dtype: 'float32' }));
    await tab.panel.locator('[type=file]').setInputFiles({ name: 'wide.npy', mimeType: '', buffer });
    await tab.settled();
    const before = await tab.code();
    await tab.panel.getByRole('combobox', { name: 'Method' }).selectOption('total variation');
    await Promise.all([tab.page.workers()[0].waitForEvent('close'), tab.button('Cancel').click()]);
    await tab.button('Run again').waitFor();
    expect(await tab.code()).toBe(before);
    await tab.choose('Method', 'linogram');
    expect(await tab.code()).toMatch(/wide\.npy[^]*'linogram'/);
  });
});

describe('the light-curve tab', () => {
  it('finds and folds the example, as its code does', async () => {
    const tab = await visit(browser, isolated, 'light-curve');
    expect(parseFloat(await tab.fact('Best period'))).toBeCloseTo(0.5673, 5);
    await tab.panel.getByRole('button', { name: /^Fold at 1\.134/ }).press('Enter');
    await tab.panel.getByText(/^folded at 1\.134/).waitFor();
    expectAlike(await tab.saveAndRun('Spectrum CSV'), 1e-10);
  });

  it('keeps names as text in the page, the SVG, the CSV and the code', async () => {
    const tab = await visit(browser, plain, 'light-curve');
    const times = Array.from({ length: 90 }, (_, j) => j + 0.4 * Math.sin(j * j));
    const rows = times.map((t) => [t, Math.cos(t * t), 1, Math.sin((2 * Math.PI * t) / 7.3)].join());
    const name = "<img src=x>'&.csv";
    const files = { [name]: ['=1+1,@a,-b,<b>x</b>', ...rows].join('\n') };
    await tab.drop(files);
    await tab.choose('Values', '<b>x</b>');
    expect(parseFloat(await tab.fact('Best period'))).toBeCloseTo(7.3, 5);
    expect(await tab.fact('Source')).toBe(name);
    expect(await tab.panel.locator('.plot text').allTextContents()).toContain('<b>x</b>');
    expect(await tab.panel.locator('img, :not(.slider) > b').count()).toBe(0);

    expect(String((await tab.save('Folded CSV')).bytes)).toMatch(/^'=1\+1,<b>x<\/b>,phase,fit\n/);
    const texts = await tab.page.evaluate(
      (svg) =>
        [...new DOMParser().parseFromString(svg, 'image/svg+xml').querySelectorAll('text')].map(
          (text) => text.textContent,
        ),
      String((await tab.save('SVG')).bytes),
    );
    expect(texts).toEqual(expect.arrayContaining([name, '<b>x</b>']));
    expectAlike(await tab.saveAndRun('Spectrum CSV', files), 1e-10);
  });
});

describe('the diffraction tab', () => {
  it('takes a polygon from the keyboard and from the pointer', async () => {
    const tab = await visit(browser, isolated, 'diffraction');
    const press = async (...keys: string[]) => {
      for (const key of keys) await tab.page.keyboard.press(key);
      await tab.settled();
    };
    await tab.button('Clear').focus();
    await press('Enter', 'Enter', 'Enter', 'Enter');
    expect(await tab.fact('Area')).toBe('0.08');
    await press('Shift+ArrowRight', 'Shift+ArrowRight', 'Enter', 'Shift+ArrowLeft', 'Shift+ArrowLeft');
    await press('Shift+ArrowUp', 'Shift+ArrowUp');
    expect(await tab.code()).toContain('[0.3, 0.3, 0.7, 0.3, 0.7, 0.7, 0.3, 0.7]');
    await press('p', 'Delete');
    expect(await tab.code()).toContain('[0.3, 0.3, 0.7, 0.3, 0.3, 0.7]');

    await tab.button('Clear').click();
    const pad = tab.panel.getByRole('application');
    const { width } = await pad.boundingBox();
    const click = (x: number, y: number) => pad.click({ position: { x: x * width, y: (1 - y) * width } });
    for (const [x, y] of [
      [0.2, 0.2],
      [0.8, 0.2],
      [0.8, 0.7],
      [0.2, 0.7],
    ])
      await click(x, y);
    await tab.settled();
    expect(Number(await tab.fact('Area'))).toBeCloseTo(0.3, 2);
    await click(0.9, 0.4);
    await tab.settled();
    expect(await tab.alert()).toContain('edges of the polygon cross');
    expectAlike(await tab.saveAndRun('Coefficients NPY'), 1e-12);
    expect((await tab.save('PNG')).bytes.toString('latin1', 1, 4)).toBe('PNG');
  });

  it('takes a layout, whichever tab it is dropped on, and any of its layers', async () => {
    const tab = await visit(browser, plain, 'light-curve');
    const files = {
      'chip.gds': gdsii({ '<b>x</b>': [rectangle(0, 0, 1000, 3000), rectangle(0, 0, 500, 500, [7, 2])] }),
    };
    await tab.drop(files);
    expect(await tab.fact('Area of their union')).toBe('3 µm²');
    await tab.choose('Layer', '7/2');
    expect(await tab.fact('Area of their union')).toBe('0.25 µm²');
    expect(await tab.panel.locator('figcaption').first().textContent()).toContain('<b>x</b>, layer 7/2');
    expectAlike(await tab.saveAndRun('Coefficients NPY', files), 1e-12);
  });
});

describe('the Burgers tab', () => {
  it('plays the shock, shows any time, and gives the values that its code does', async () => {
    const tab = await visit(browser, plain, 'burgers');
    await tab.panel.getByText('u at time 0.60').waitFor();
    await tab.button('Play').press('Enter');
    await tab.button('Pause').waitFor();
    await tab.type('Time', 0.3);
    await tab.panel.getByText('u at time 0.30').waitFor();
    const poles = String((await tab.save('Poles CSV')).bytes).match(/^0\.3,/gm).length;
    expect(await tab.panel.locator('.plot text').allTextContents()).toContain(`${poles} poles`);
    expect(String((await tab.save('SVG')).bytes)).toContain(`>${poles} poles<`);
    expectAlike(await tab.saveAndRun('Values CSV'), 1e-5);
  });
});

it.skipIf(!hasSharedData)('gives the known answers for public files, if ../shared/data is there', async () => {
  const tab = await visit(browser, isolated, 'ct');
  await tab.drop(shared('tooth.h5'));
  expect(Math.abs(Number(await tab.fact('Centre')) - 295.9)).toBeLessThan(0.5);
  await tab.drop(shared('LINEAR_11375941.csv'));
  await tab.type('Shortest period', 0.05);
  await tab.type('Longest period', 10);
  expect([await tab.fact('Best period'), await tab.fact('Power')]).toEqual(['0.107505707', '0.737682']);
  await tab.drop(shared('sky130_fd_sc_hd__macro_sparecell.gds'));
  await tab.choose('Layer', '67/20');
  expect(await tab.fact('Area of their union')).toBe('21.57635 µm²');
});
