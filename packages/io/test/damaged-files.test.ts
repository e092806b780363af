import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import * as io from '../src/index.js';
import { isTouchstone, readInterfileImage } from '../src/internal.js';
import { counting, expectRejection, hdf5File, npyFile, sourceOf, stored, tiffFile } from './fixtures.js';
import { fuzz } from './fuzz.js';
import { linesOf } from './mutate.js';
import { amplifier, version2 } from './touchstone-files.js';
import { waysToSave } from './ways-to-save.js';
import { syntaxes, writeNm } from './write-dicom.js';
import { array, boundary, box, gdsii, label, path, reference } from './write-gdsii.js';

const expectFinite = (numbers: ArrayLike<number>) => expect(Array.from(numbers).every(Number.isFinite)).toBe(true);
const expectWhole = ({ data, shape, dtype }: io.NDArray) =>
  expect(data.length).toBe(shape.reduce((a, b) => a * b, dtype.startsWith('complex') ? 2 : 1));

async function readScan(file: Uint8Array) {
  using scan = await io.openScan(sourceOf(file));
  expectFinite(scan.angles);
  for (const row of [0, scan.rows - 1]) expectWhole(scan.read(row, row + 1).sinograms);
}

function expectStudy({ sinograms, angles }: io.EmissionStudy) {
  expectWhole(sinograms);
  expectFinite(angles);
  expect(angles.length).toBe(sinograms.shape[1]);
}

// The HDF5 library would print its own complaints.
beforeEach(() => void vi.spyOn(console, 'error'));
afterEach(() => expect(console.error).not.toHaveBeenCalled());

describe('a damaged file is read or refused, in memory that its length explains, when it is', () => {
  const npy = {
    samples: [
      npyFile('<u2', [2, 3, 4], stored(counting(24), 'Uint16')),
      npyFile('>f4', [4, 5], stored(counting(20), 'Float32'), { fortran: true, version: 2 }),
    ],
    words: ['0, ', '1, ', '(', ')', "'", ' ', 'L', ',', 'True', 'c16', 'f2', "'shape': (", "'descr': ["],
    count: 600,
  };
  it('NPY', () => fuzz({ ...npy, read: (file) => expectWhole(io.readNpy(sourceOf(file))) }));
  it('a scan in NPY', () => fuzz({ ...npy, read: readScan }));

  const pages = [counting(20), counting(20, 7)];
  const lzw = Buffer.from('8001c0000022080c0401', 'hex');
  const description = [...Buffer.from('ImageJ=1\nimages=2\n')];
  const tiff = {
    samples: [
      tiffFile(pages, 4, 5, { rowsPerStrip: 3, littleEndian: false }),
      tiffFile(pages, 4, 5, { tile: 16, deflate: true, predictor: true }),
      tiffFile([[]], 1, 2, { blocks: [lzw], fields: { 259: [5] } }),
      tiffFile([[]], 4, 5, { blocks: [Uint8Array.of(237, 7, 1, 8, 9, 239, 0)], fields: { 259: [32773] } }),
      tiffFile([counting(20)], 4, 5, { fields: { 270: description } }),
      io.encodeTiff({ data: new Float32Array(8).fill(1.1), shape: [2, 2, 2], dtype: 'float32' }),
    ],
    count: 400,
  };
  it('TIFF', () => fuzz({ ...tiff, read: (file) => expectWhole(io.readTiff(sourceOf(file))) }));
  it('a scan in TIFF', () => fuzz({ ...tiff, read: readScan }));

  it('HDF5', async () => {
    const data = { data: Uint16Array.from(counting(24)), shape: [3, 2, 4], attributes: { units: 'counts' } };
    const theta = { data: Float64Array.of(0, 60, 120), attributes: { units: 'deg' } };
    const samples = [
      await hdf5File({ '/exchange/data': { ...data, gzip: [2, 2, 4] }, '/exchange/theta': theta }),
      await hdf5File({ '/exchange/data': { ...data, gzip: [1, 1, 4] }, '/exchange/data_white': data }),
      await hdf5File({
        '/entry/frames': data,
        '/entry/detector/data': { link: '/entry/frames' },
        '/entry/detector/image_key': { data: Int32Array.of(1, 0, 0) },
        '/entry/sample/rotation_angle': theta,
      }),
    ];
    await fuzz({ samples, read: readScan, count: 150, alsoRefuses: / angles, but/ });
  });

  it('HDF5 whose index claims a chunk of 2 GB', async () => {
    const data = { data: Uint16Array.from(counting(24)), shape: [3, 2, 4], gzip: [2, 2, 4] };
    const file = Buffer.from(await hdf5File({ '/exchange/data': data }));
    // The size of the second chunk: past the node's header, and the first chunk's key and address.
    file.writeUInt32LE(2e9, file.indexOf('TREE\x01') + 24 + 40 + 8);
    await expectRejection(readScan(file), 'bad-file', /a chunk is larger than the file/);
  });

  it('a table', () => {
    const columns = [counting(6, 2460000.25), counting(6, -2.5), counting(6, 1000)];
    return fuzz({
      samples: Object.values(waysToSave).map((save) => save(['time (d)', 'mag', 'err'], columns)),
      pieces: linesOf,
      words: [...', ; \t " "" # a 1 . \n \r - --- e 2024-01-02 | ( ) [ : % _'.split(' '), ' ', ' # '],
      count: 50,
      read(file) {
        const table = io.readTable(file);
        const { values, lines } = table.read([1, 2]);
        expect(values.map(({ length }) => length)).toEqual([lines.length, lines.length]);
        values.forEach(expectFinite);
      },
    });
  });

  it('Touchstone', () =>
    fuzz({
      samples: [amplifier, version2, '# Hz Y DB\n1 -3 9\n! Port Impedance 50 0\n'].map((text) => Buffer.from(text)),
      pieces: linesOf,
      words: ['\n', ' ', '!', '#', '[', ']', '-', '1', '1 ', ',', 'R', 'Upper', '[End]', '[Noise Data]'],
      count: 800,
      read(file) {
        isTouchstone(file);
        const { values, frequencies, ports } = io.readTouchstone(file);
        expect(values.data.length).toBe(2 * frequencies.length * ports ** 2);
        expectFinite(values.data);
      },
    }));

  const interfile = (lines: string) =>
    Buffer.from(
      '; a remark\n!INTERFILE :=\nname of data file := a.i33\nmatrix size [1] := 3\nmatrix size [2] := 2\n' +
        `number of bytes per pixel := 2\ndata offset in bytes := 4\nscaling factor (mm/pixel) [1] := 4\n${lines}`,
    );
  const withData = (header: Buffer) => sourceOf(header, { 'a.i33': sourceOf(Uint8Array.from(counting(200))) });
  const keys = { pieces: linesOf, words: [':=', ';', '\n', ';\n', ' ', '!', '/', '\\', 'float'], count: 1000 };

  it('an Interfile study', () => {
    const sweep = 'extent of rotation := 90\ndirection of rotation := CW\nstart angle := 30\n';
    const counts = 'number of projections := 2\nnumber of detector heads := 2\nnumber of energy windows := 2\n';
    const samples = [interfile(counts + sweep + sweep)];
    return fuzz({ ...keys, samples, read: (file) => expectStudy(io.readInterfile(withData(file))) });
  });

  it('an Interfile image', () => {
    const samples = [interfile('number of slices := 3\nslice thickness (pixels) := 2\n')];
    return fuzz({ ...keys, samples, read: (file) => expectWhole(readInterfileImage(withData(file)).volume) });
  });

  it('DICOM', () => {
    const study = { rows: 2, columns: 2, views: 3, step: 30, direction: 'CW', starts: [0, 270], count: () => 7 };
    return fuzz({
      samples: Object.values(syntaxes).map((syntax) => writeNm({ ...study, syntax })),
      // Attributes begin with the low byte of one of these groups, or of an item's.
      pieces: (file) =>
        file
          .toString('latin1')
          .split(/(?=[\b\x18(T]\0|\xfe\xff|\xe0\x7f)/) // eslint-disable-line no-control-regex
          .map((piece) => Buffer.from(piece, 'latin1')),
      count: 500,
      read: async (file) => expectStudy(await io.readDicomNm(file)),
    });
  });

  it('GDSII', () => {
    const paths = [path([0, 0, 50, 0, 50, 70], 8, 1), path([0, 0, 9, 9], -4, 4, [1, 2])];
    const flag = [boundary([0, 0, 30, 0, 0, 10]), ...paths, label('A'), box(0, 0, 9, 9)];
    const row = [reference('flag', [5, 5], { degrees: 30, scale: 2 }), array('flag', 2, 3, [0, 0, 2e6, 0, 0, 3e6])];
    const window = [-0.001, -0.001, 0.02, 0.02] as const;
    return fuzz({
      samples: [gdsii({ flag, row, top: [reference('row', [0, 0], { mirrored: true })] })],
      pieces(file) {
        const records = [];
        for (let at = 0; at + 2 <= file.length; at += records[records.length - 1].length) {
          records.push(file.subarray(at, at + Math.max(4, file.readUInt16BE(at))));
        }
        return records;
      },
      count: 1500,
      stretch: 2000,
      alsoRefuses: /the limit of|top cells|has no cells|nothing on layer/,
      read: (file) =>
        io
          .readGdsii(file)
          .flatten('1/0', { window })
          .forEach(({ vertices }) => expectFinite(vertices)),
      // A union grows with the crossings, and a short path that retraces itself has many.
      use(file) {
        const { area } = io.readGdsii(file).mask('1/0', { window });
        expect(area >= 0 && area <= 0.021 ** 2 + 1e-15).toBe(true);
      },
    });
  });
});
