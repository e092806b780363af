import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { readNpy } from '@offgrid/io';
import { describe, expect, it } from 'vitest';
import { array, gdsii, rectangle, reference } from '../../../io/test/write-gdsii.js';
import { blockOf, closedForm, largestError } from '../../../nufft/test/shape-sums.js';
import { offgrid, scratchFolder } from '../../test/support.js';

/** Two bars that overlap in an L, in a window of 4 µm by 2 µm. */
const ell = gdsii({ bar: [rectangle(0, 0, 4000, 500)], top: [reference('bar'), rectangle(0, 0, 1000, 2000)] });

function folderWith(bytes: Uint8Array) {
  const at = scratchFolder();
  writeFileSync(at('a.gds'), bytes);
  return at;
}

describe('offgrid mask', () => {
  it('lists the cells and layers when no layer is given', async () => {
    const file = folderWith(ell)('a.gds');
    expect((await offgrid('mask', file)).stdout).toMatch(
      /cell top \(top\)\n {2}shapes {2}1\/0 \(1\)\n {2}places {2}bar/,
    );
    expect((await offgrid('mask', file, '--json')).json).toMatchObject({ topCells: ['top'], layers: ['1/0'] });
    expect((await offgrid('info', file, '--json')).json).toMatchObject({ kind: 'layout', topCells: ['top'] });
  });

  it('writes the coefficients of the union, from a gzipped file too', async () => {
    const at = folderWith(gzipSync(ell));
    const { json } = await offgrid('mask', at('a.gds'), '--layer', '1', '--modes', '12,9', '-o', at('f.npy'), '--json');
    expect(json).toMatchObject({ polygons: 2, regions: 1, area: 3.5, window: [0, 0, 4, 2] });
    const { data, shape } = readNpy(readFileSync(at('f.npy')));
    expect(shape).toEqual([12, 9]);
    const vertices = [0, 0, 1, 0, 1, 0.25, 0.25, 0.25, 0.25, 1, 0, 1];
    expect(largestError(data, closedForm([{ vertices }], blockOf([12, 9])))).toBeLessThan(1e-14);
  });

  it('measures the area inside a window', async () => {
    const { json } = await offgrid(
      'mask',
      folderWith(ell)('a.gds'),
      '--layer',
      '1/0',
      '--window',
      '-1,0,2,1',
      '--json',
    );
    expect(json).toMatchObject({ area: 1.5, fill: 0.5, window: [-1, 0, 2, 1] });
  });

  it('draws the image with y upward and square pixels, and the pattern with order zero brightest', async () => {
    const at = folderWith(ell);
    const draw = async (show: string) => {
      await offgrid('mask', at('a.gds'), '--layer', '1/0', '--modes', '65,33', '--show', show, '-o', at('p.npy'));
      return readNpy(readFileSync(at('p.npy')));
    };
    const image = await draw('image');
    expect(image.shape).toEqual([512, 1024]);
    expect(
      [
        [100, 128],
        [100, 700],
        [450, 700],
      ].map(([row, column]) => Math.round(image.data[row * 1024 + column]) + 0),
    ).toEqual([1, 0, 1]);
    const pattern = await draw('diffraction');
    expect(pattern.shape).toEqual([33, 65]);
    expect(pattern.data[16 * 65 + 32]).toBeCloseTo((3.5 / 8) ** 2, 15);
    expect((await offgrid('mask', at('a.gds'), '--layer', '1/0', '-o', at('p.png'))).status).toBe(0);
    expect(readFileSync(at('p.png')).toString('latin1', 1, 4)).toBe('PNG');
  });

  it.each([
    [ell.subarray(0, 150), [], 1, /a\.gds.*truncated/],
    [gzipSync(ell).subarray(0, 40), [], 1, /gzipped file is truncated/],
    [gdsii({ top: [reference('gone')] }), [], 1, /missing cell "gone"/],
    [gdsii({ a: [reference('a')] }), [], 1, /cycle/],
    [
      gdsii({ a: [rectangle(0, 0, 1, 1)], b: [array('a', 9000, 9000, [0, 0, 18000, 0, 0, 18000])] }),
      [],
      1,
      /9000 × 9000 array/,
    ],
    [ell, ['--cell', 'nand'], 1, /no cell "nand"/],
    [ell, ['--modes', '100000'], 1, /modes/],
    [ell, ['--modes', '0'], 2, /--modes/],
    [ell, ['--window', '0,1,0,1'], 2, /left,bottom,right,top/],
    [ell, ['--show', 'coefficients'], 2, /\.npy/],
  ])('refuses by name and writes nothing (%#)', async (bytes, flags, status, message) => {
    const at = folderWith(bytes);
    const result = await offgrid('mask', at('a.gds'), '--layer', '1/0', '-o', at('p.png'), ...flags);
    expect(result).toMatchObject({ status, stderr: expect.stringMatching(message) });
    expect(readdirSync(at())).toEqual(['a.gds']);
  });

  it('asks for a layer before it writes', async () => {
    const at = folderWith(ell);
    expect(await offgrid('mask', at('a.gds'), '-o', at('f.npy'))).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/needs --layer/),
    });
  });
});

const data = fileURLToPath(new URL('../../../../../shared/data/', import.meta.url));

describe.skipIf(!existsSync(data))('real layouts (skipped without ../shared/data)', () => {
  it.each([
    ['sky130_fd_sc_hd__inv_1.gds', ['67/20'], 6, 1.6457, 12],
    ['sky130_fd_sc_hd__inv_1.gds', ['68/20'], 2, 1.3248, 12],
    ['sky130_fd_sc_hd__macro_sparecell.gds', ['67/20'], 37, 21.57635, 12],
    ['photonics.gds', ['0/0', '--cell', 'Positive'], 312, 138850.2, 0],
  ])('%s %j has its stated area, which is also its zero frequency', async (name, flags, polygons, area, digits) => {
    const output = scratchFolder()('f.npy');
    const { json } = await offgrid('mask', data + name, '--layer', ...flags, '--modes', '64', '-o', output, '--json');
    expect(json.polygons).toBe(polygons);
    expect(json.area).toBeCloseTo(area, digits);
    const [left, bottom, right, top] = json.window;
    expect(readNpy(readFileSync(output)).data[2 * (32 * 64 + 32)]).toBeCloseTo(
      json.area / ((right - left) * (top - bottom)),
      14,
    );
  });
});
