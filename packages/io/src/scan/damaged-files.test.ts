import { expect, it, vi } from 'vitest';
import { counting, damagedCopies, hdf5File, npyFile, sourceOf, stored, tiffFile } from '../../test/fixtures.js';
import { OffgridError, encodeTiff, openScan, readNpy, readTiff } from '../index.js';

const pages = [counting(20), counting(20, 7)];
const compressedAs = (compression: number) => tiffFile(pages, 4, 5, { fields: { 259: [compression] } });
const data = {
  data: Uint16Array.from(counting(24)),
  shape: [3, 2, 4],
  gzip: [2, 2, 4],
  attributes: { units: 'counts' },
};

const files: [string, number, Uint8Array, ((file: Uint8Array) => unknown)?][] = [
  ['NPY', 1000, npyFile('<u2', [2, 3, 4], stored(counting(24), 'Uint16')), readNpy],
  [
    'column-major NPY',
    500,
    npyFile('>f4', [4, 5], stored(counting(20), 'Float32'), { fortran: true, version: 2 }),
    readNpy,
  ],
  ['striped TIFF', 1000, tiffFile(pages, 4, 5, { rowsPerStrip: 3, littleEndian: false }), readTiff],
  ['tiled, deflated TIFF', 1000, tiffFile(pages, 4, 5, { tile: 16, deflate: true, predictor: true }), readTiff],
  ['LZW TIFF', 500, compressedAs(5), readTiff],
  ['PackBits TIFF', 500, compressedAs(32773), readTiff],
  ['float TIFF', 500, encodeTiff({ data: new Float32Array(8), shape: [2, 2, 2], dtype: 'float32' }), readTiff],
  ['HDF5', 500, await hdf5File({ '/exchange/data': data, '/exchange/theta': { data: Float64Array.of(0, 60, 120) } })],
];

it.each(files)(
  'reads a damaged %s or refuses it, with no noise and no large array',
  async (_, count, file, readWhole) => {
    const noise = [vi.spyOn(console, 'error'), vi.spyOn(console, 'log')];
    let refusals = 0;
    const expectRefusal = (error: unknown) => {
      if (!(error instanceof OffgridError)) throw error;
      expect(error.code).toBe(/ angles, but/.test(error.message) ? 'invalid-argument' : 'bad-file');
      refusals++;
    };
    const readAsScan = async (copy: Uint8Array) => {
      using scan = await openScan(sourceOf(copy));
      expect(scan.read(0, 1).sinograms.data.length).toBeLessThan(2 ** 24);
    };
    for (const copy of damagedCopies(file, count)) {
      await readAsScan(copy).catch(expectRefusal);
      await (async () => readWhole?.(copy))().catch(expectRefusal);
    }
    expect(refusals).toBeGreaterThan(count / 4);
    for (const spy of noise) expect(spy).not.toHaveBeenCalled();
  },
);
