import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { encodeNpy, encodeTiff } from '@offgrid/io';
import { describe, expect, it } from 'vitest';
import { CENTER, ROWS, VIEWS, WIDTH, errorOf, halfTurn, projectionOf, sinogramOf } from '../../../cli/test/scans.js';
import { load, writeExchange } from '../../../cli/test/scans.js';
import { offgrid, scratchFolder } from '../../../cli/test/support.js';
import { hasSharedData, opened, runCode, shared, sharedData } from '../../test/support.js';
import { openCt } from './job.js';

const floats = (values: number[], shape: number[]) => ({ data: Float32Array.from(values), shape, dtype: 'float32' });
const npyOf = (convert = (value: number) => value) => encodeNpy(floats(sinogramOf(0).map(convert), [VIEWS, WIDTH]));

async function expectCodeAgrees({ code, slice }, files = {}) {
  expect((await runCode(code, files)).written.equals(encodeNpy(slice.array))).toBe(true);
}

describe('the CT tab', () => {
  it('opens with an example whose centre and densities it recovers', async () => {
    const result = await opened(openCt).run();
    expect(Math.abs(result.center - 197.5)).toBeLessThan(0.1);
    const alongX = (x: number) => result.slice.array.data[192 * 384 + 192 + x];
    expect(alongX(170)).toBeCloseTo(0.7, 1);
    expect(alongX(163)).toBeCloseTo(0.15, 1);
    await expectCodeAgrees(result);
  });

  it.each([
    ['line-integrals', npyOf(), { filter: 'hann', center: 31.25 }],
    ['line-integrals', npyOf(), { method: 'tv', removesRings: true }],
    ['transmission', npyOf((value) => Math.exp(-value)), { method: 'linogram' }],
    ['counts', npyOf((value) => 5000 * Math.exp(-value)), { method: 'fbp' }],
  ])('reconstructs %s, and shows code that gives the same bytes', async (values, bytes, settings) => {
    const files = { "it's <b>x.npy": bytes };
    const tab = opened(openCt, files, { values });
    expect(errorOf((await tab.run({ filter: 'ramp', center: CENTER })).slice.array)).toBeLessThan(0.01);
    await expectCodeAgrees(await tab.run(settings), files);
  });

  it('prepares counts as the command does', async () => {
    const at = scratchFolder();
    const scan = await writeExchange(at('scan.h5'), ({ flats }) => (flats[3 * WIDTH + 20] = 0));
    await offgrid('reconstruct', scan, '-o', at('slice.npy'), '--rows', '3:4', '--center', '30.5', '--remove-rings');
    const settings = { row: 3, center: 30.5, filter: 'ramp', removesRings: true };
    const { slice, warnings } = await opened(openCt, { 'scan.h5': readFileSync(scan) }).run(settings);
    expect([...slice.array.data]).toEqual([...load(at('slice.npy')).data]);
    expect(warnings).toEqual(['interpolated 1 dead pixel of 64 in this row']);
  });

  it('doubts the centre of an empty row, and finds it in another', async () => {
    const rows = [...sinogramOf(0), ...sinogramOf(0).fill(0)];
    const tab = opened(openCt, { 'a.npy': encodeNpy(floats(rows, [2, VIEWS, WIDTH])) });
    expect((await tab.run()).warnings.join()).toContain('unsure');
    const { center, warnings } = await tab.run({ centerRow: 0 });
    expect(center).toBeCloseTo(CENTER, 1);
    expect(warnings).toEqual([]);
  });

  it('reads a folder of TIFFs, at any row', async () => {
    const tiffs = halfTurn.map((angle, view) => [
      `scan/${view}.tif`,
      encodeTiff(floats(projectionOf(angle), [ROWS, WIDTH])),
    ]);
    const files = { ...Object.fromEntries(tiffs), 'scan/notes.txt': 'a note' };
    const result = await opened(openCt, files, { layout: 'projections' }).run({ row: 4, filter: 'ramp' });
    expect(result.name).toBe('scan');
    expect(errorOf(result.slice.array, 4)).toBeLessThan(0.01);
    await expectCodeAgrees(result, files);
  });

  it.each([
    [{ 'a.h5': '' }, 'empty'],
    [{ 'a.h5': 'some text' }, 'not HDF5, TIFF or NPY'],
    [{ 'a.npy': npyOf().subarray(0, 999) }, 'truncated'],
    [{ 'a.npy': npyOf(() => NaN) }, 'NaN'],
    [{ 'a.npy': npyOf(), 'b.npy': npyOf() }, 'drop one scan'],
  ])('refuses a bad scan before it takes the place of the last (%#)', async (files, message) => {
    const tab = opened(openCt, files);
    await expect(tab.run()).rejects.toThrow(message);
    expect(tab.replies).toHaveLength(1);
  });
});

describe.skipIf(!hasSharedData)('the CT tab on public scans, if ../shared/data is there', () => {
  it('finds the centre and the enamel of the tooth', async () => {
    const result = await opened(openCt, shared('tooth.h5')).run();
    expect(Math.abs(result.center - 295.9)).toBeLessThan(0.5);
    const enamel = result.slice.array.data.filter((value) => value > 0.0065).sort();
    expect(enamel[enamel.length >> 1]).toBeCloseTo(0.008, 3);
    await expectCodeAgrees(result, shared('tooth.h5'));
  });

  it('sees that the neutron scan is a full turn, and finds its centre when told so', async () => {
    const files = shared('sinogram_360_neutron_image.tif');
    expect((await opened(openCt, files).run()).warnings.join()).toContain('full turn');
    const result = await opened(openCt, files, { angles: '0° to 360°, both ends' }).run({ removesRings: true });
    expect(Math.abs(result.center - 245)).toBeLessThan(0.5);
    expect(result.warnings).toEqual([]);
    await expectCodeAgrees(result, files);
  });

  it('follows the links of a NeXus file to the files that were dropped with it', async () => {
    const paths = readdirSync(join(sharedData, 'k11_diad'), { recursive: true }).filter((path) => /\.\w+$/.test(path));
    const files = Object.fromEntries(paths.map((path) => [path, readFileSync(join(sharedData, 'k11_diad', path))]));
    const result = await opened(openCt, files).run();
    expect(result.notes[0]).toBe('NeXus: 3001 views of 22 × 26, with 100 flats and 100 darks');
    await expectCodeAgrees(result, files);
  });
});
