import fc from 'fast-check';
import { expect, it } from 'vitest';
import { hdf5File, sourceOf } from '../../test/fixtures.js';
import { openScan } from '../index.js';

const shape = [12, 150, 256];
const data = new Float32Array(12 * 150 * 256).map((_, i) => i);
const span = (count: number) =>
  fc.uniqueArray(fc.nat(count), { minLength: 2, maxLength: 2 }).map((ends) => ends.toSorted((a, b) => a - b));

it('reads only the wanted rows of frames that are each one plain chunk', async () => {
  const source = sourceOf(await hdf5File({ '/frames': { data, shape, chunks: [1, 150, 256] } }));
  using scan = await openScan(source, { layout: 'projections' });
  scan.read(0, 1);
  source.bytesRead = 0;
  expect(scan.read(70, 74).sinograms.data[0]).toBe(70 * 256);
  expect(source.bytesRead).toBeLessThan(1.2 * 4 * 12 * 4 * 256);
  expect(scan.rowsPerBlock).toBe(1);
});

it.each([
  { chunks: [1, 150, 256] },
  { chunks: [1, 64, 256] },
  { chunks: [5, 40, 100] },
  { chunks: [12, 7, 256] },
  { chunks: [12, 150, 256] },
  { gzip: [1, 150, 256] },
  { gzip: [1, 150, 256], filter: 2 },
])('gives every number of any block, in any order, when stored as %j', async (storage) => {
  const file = await hdf5File({ '/frames': { data, shape, ...storage } });
  for (const layout of ['projections', 'sinograms'] as const) {
    using scan = await openScan(file, { layout });
    const [rowStep, viewStep] = layout === 'projections' ? [256, 150 * 256] : [150 * 256, 256];
    const isRight = ([from, to]: number[], views: number[]) => {
      const count = views[1] - views[0];
      return scan.read(from, to, { views }).sinograms.data.every((value, i) => {
        const line = Math.floor(i / 256);
        return (
          value === (from + Math.floor(line / count)) * rowStep + (views[0] + (line % count)) * viewStep + (i % 256)
        );
      });
    };
    fc.assert(fc.property(span(scan.rows), span(scan.views), isRight), { seed: 1, numRuns: 20 });
  }
});
