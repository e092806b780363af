import fc from 'fast-check';
import { expect, it } from 'vitest';
import { expectFailure } from '../../../core-wasm/test/support.js';
import { counting, expectRejection, npyFile, sourceOf, stored, tiffFile } from '../../test/fixtures.js';
import { openScan } from '../index.js';

const floats = (shape: number[]) => npyFile('<f4', shape, new Uint8Array(4 * shape.reduce((a, b) => a * b)));
const assumed = (scan) => scan.assumptions.map(({ option }) => option);

it('gives the same sinograms from any layout, order and block', async () => {
  const orders = { sinograms: [0, 1, 2], projections: [1, 0, 2], transposed: [0, 2, 1] };
  const length = fc.integer({ min: 1, max: 6 });
  const layouts = fc.constantFrom(...Object.keys(orders));
  const property = fc.asyncProperty(
    fc.tuple(length, length, length),
    layouts,
    fc.boolean(),
    async (lengths, layout, fortran) => {
      const valuesIn = (axes: number[], at = [0, 0, 0]): number[] =>
        axes.length === 0
          ? [100 * at[0] + 10 * at[1] + at[2]]
          : counting(lengths[axes[0]]).flatMap((i) => valuesIn(axes.slice(1), at.with(axes[0], i)));
      const axes = orders[layout];
      const data = stored(valuesIn(fortran ? axes.toReversed() : axes), 'Int16', false);
      const scan = await openScan(
        npyFile(
          '>i2',
          axes.map((axis) => lengths[axis]),
          data,
          { fortran },
        ),
        { layout },
      );
      const [row, view] = lengths.map((count) => count >> 1);
      const expected = valuesIn([0, 1, 2]).filter((value) => value >= 100 * row && value % 100 >= 10 * view);
      expect([...scan.read(row, scan.rows, { views: [view, scan.views] }).sinograms.data]).toEqual(expected);
    },
  );
  await fc.assert(property, { seed: 1 });
});

it('takes integers for counts and floats for line integrals, and says so', async () => {
  const scans = await Promise.all([openScan(tiffFile([counting(6)], 2, 3)), openScan(floats([2, 3]))]);
  expect(scans.map(({ values }) => values)).toEqual(['counts', 'line-integrals']);
  expect(assumed(scans[0])).toEqual(['angles', 'layout', 'values']);
  expect([...scans[0].angles]).toEqual([0, Math.PI / 2]);
});

it('assumes nothing that it is told', async () => {
  const angles = { from: 360, to: 0, inclusive: true };
  const scan = await openScan(floats([3, 4]), {
    angles,
    angleUnit: 'degrees',
    layout: 'sinograms',
    values: 'transmission',
  });
  expect([assumed(scan), [...scan.angles]]).toEqual([[], [2 * Math.PI, Math.PI, 0]]);
});

it('puts slices first unless the count of angles or the flats say otherwise', async () => {
  const layoutWith = async (options) => (await openScan(floats([7, 9, 4]), options)).layout;
  expect(await layoutWith({})).toBe('sinograms');
  expect(await layoutWith({ angles: counting(9) })).toBe('sinograms');
  expect(await layoutWith({ angles: counting(7) })).toBe('projections');
  expect(await layoutWith({ flats: floats([9, 4]) })).toBe('projections');
  expect((await openScan(floats([181, 2, 8]))).layout).toBe('projections');
});

it('names a count of angles that does not match, a transposed sinogram, and flats of another size', async () => {
  await expectRejection(openScan(floats([5, 8]), { angles: counting(6) }), 'invalid-argument', /6 angles.*5 views/);
  await expectRejection(openScan(floats([5, 8]), { angles: counting(8) }), 'invalid-argument', /transposed/);
  await expectRejection(openScan(floats([5, 8]), { flats: floats([2, 7]) }), 'bad-file', /flats.*\[2, 7\]/);
});

it('reads a folder in natural order, with its flats and darks', async () => {
  const named = { 'v10.tif': 10, 'v2.TIFF': 2, 'v1.tif': 1, 'flat_1.tif': 90, 'dark.tif': 5 };
  const folder = new Map(Object.entries(named).map(([name, value]) => [name, tiffFile([[0, 0, value, 0]], 2, 2)]));
  folder.set('._v1.tif', Buffer.from('Finder')).set('log.txt', Buffer.from('notes'));
  const { sinograms, flats, darks } = (await openScan(folder)).read(1, 2);
  expect([sinograms, flats, darks].map(({ data }) => [...data])).toEqual([
    [1, 0, 2, 0, 10, 0],
    [90, 0],
    [5, 0],
  ]);
});

it('names the file of a folder that is damaged or unlike the others', async () => {
  const good = tiffFile([counting(4)], 2, 2);
  const folderWith = (file: Uint8Array) =>
    openScan(
      new Map([
        ['a.tif', good],
        ['b.tif', file],
      ]),
    );
  await expectRejection(folderWith(good.subarray(0, 20)), 'bad-file', /^b\.tif: .*truncated/);
  await expectRejection(folderWith(tiffFile([counting(4)], 1, 4)), 'bad-file', /b\.tif is 1 × 4.*a\.tif is 2 × 2/);
});

it('reads only the rows that are asked for', async () => {
  const source = sourceOf(floats([50, 100, 40]));
  (await openScan(source, { layout: 'projections' })).read(3, 4);
  expect(source.bytesRead).toBeLessThan(source.size / 90);
});

it('refuses rows that it does not have, a misspelt option, and use after dispose', async () => {
  await expectRejection(openScan(floats([2, 2]), { angle: [] }), 'invalid-argument', /did you mean "angles"/);
  const scan = await openScan(floats([2, 2]));
  expectFailure(() => scan.read(0, 2), 'invalid-argument', /rows.*\[0, 2\]/);
  scan.dispose();
  expectFailure(() => scan.read(0, 1), 'disposed', /closed/);
});
