import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import * as h5wasm from 'h5wasm-2';
import { expect, it } from 'vitest';
import { counting, expectRejection, hdf5File, sourceOf } from '../../test/fixtures.js';
import { openScan } from '../index.js';

const frames = (shape: number[], more = {}) => ({
  data: Uint16Array.from(counting(shape.reduce((a, b) => a * b))),
  shape,
  ...more,
});
const list = (values: number[], units?: string) => ({
  data: Float64Array.from(values),
  attributes: units ? { units } : {},
});
const degrees = ({ angles }) => [...angles].map((angle) => Number(((angle * 180) / Math.PI).toFixed(3)));
const DETECTOR = '/entry/instrument/detector';

it('reads compressed Data Exchange with its flats, darks and degrees', async () => {
  using scan = await openScan(
    await hdf5File({
      '/exchange/data': frames([3, 2, 2], { gzip: [1, 2, 2] }),
      '/exchange/data_white': frames([2, 2, 2]),
      '/exchange/data_dark': frames([2, 2]),
      '/exchange/theta': list([0, 1, 2], 'deg'),
    }),
  );
  expect(scan).toMatchObject({
    format: 'Data Exchange',
    rows: 2,
    views: 3,
    flats: 2,
    darks: 1,
    values: 'counts',
    rowsPerBlock: 2,
  });
  expect(degrees(scan)).toEqual([0, 1, 2]);
  const slab = Object.values(scan.read(1, 2)).map(({ data }) => [...data]);
  expect(slab).toEqual([
    [2, 3, 6, 7, 10, 11],
    [2, 3, 6, 7],
    [2, 3],
  ]);
});

it('loads the plugin for a compression that is not built in, and names it if there is no loader', async () => {
  const hdf5Plugin = (name: string) =>
    readFileSync(createRequire(import.meta.url).resolve(`h5wasm-plugins/plugins/${name}`));
  const { FS, get_plugin_search_paths } = await h5wasm.ready;
  const [folder] = get_plugin_search_paths();
  FS.mkdirTree(folder);
  FS.writeFile(`${folder}/libH5Zlzf.so`, hdf5Plugin('libH5Zlzf.so'));
  const data = Uint16Array.from(counting(4000), (i) => i % 5);
  const file = await hdf5File({ '/exchange/data': { data, shape: [4, 1, 1000], gzip: [2, 1, 1000], filter: 32000 } });
  FS.unlink(`${folder}/libH5Zlzf.so`);

  await expectRejection(openScan(file), 'bad-file', /compressed with lzf; pass hdf5Plugin/);
  using scan = await openScan(file, { hdf5Plugin });
  expect([...scan.read(0, 1).sinograms.data]).toEqual([...data]);
});

it('follows the axes that Data Exchange names', async () => {
  using scan = await openScan(
    await hdf5File({ '/exchange/data': frames([3, 3, 1], { attributes: { axes: 'y:theta:x' } }) }),
  );
  expect([...scan.read(1, 2).sinograms.data]).toEqual([3, 4, 5]);
});

it('sorts the frames of strict NXtomo by their keys, and drops the invalid', async () => {
  using scan = await openScan(
    await hdf5File({
      [`${DETECTOR}/data`]: frames([7, 1, 1], { gzip: [2, 1, 1] }),
      [`${DETECTOR}/image_key`]: { data: Int32Array.of(2, 1, 0, 0, 3, 1, 0) },
      '/entry/sample/rotation_angle': list(
        [0, 0, 0, 1, NaN, 0, 2].map((n) => (n * Math.PI) / 3),
        'rad',
      ),
      '/entry/data/data': { link: `${DETECTOR}/data` },
      '/entry/data/image_key': { link: `${DETECTOR}/image_key` },
    }),
  );
  expect([scan.format, degrees(scan), scan.assumptions]).toEqual(['NeXus', [0, 60, 120], []]);
  expect(Object.values(scan.read(0, 1)).map(({ data }) => [...data])).toEqual([[2, 3, 6], [1, 5], [0]]);
});

const linking = () =>
  hdf5File({
    [`${DETECTOR}/data`]: { file: '../raw/frames.h5', link: '/frames' },
    [`${DETECTOR}/image_key`]: { data: new Int32Array(40) },
    '/entry/monitor': { file: 'lost.h5', link: '/counts' },
  });

it('reads a slab through an external link without reading the file whole', async () => {
  const linked = sourceOf(
    await hdf5File({ '/frames': { data: new Uint16Array(2e7).fill(9, 503_503, 503_504), shape: [40, 1000, 500] } }),
  );
  using scan = await openScan(sourceOf(await linking(), { '../raw/frames.h5': linked }));
  expect(scan.read(7, 8).sinograms.data[503]).toBe(9);
  expect(linked.bytesRead).toBeLessThan(linked.size / 10);
});

it('names a linked file that is missing', async () => {
  await expectRejection(openScan(await linking()), 'bad-file', /link to \.\.\/raw\/frames\.h5, which is missing/);
});

it('asks which array to read when nothing says, and takes the answer', async () => {
  const file = await hdf5File({
    '/a': frames([2, 3, 4]),
    '/group/b': frames([5, 6, 7]),
    '/group/loop': { link: '/group' },
  });
  await expectRejection(openScan(file), 'bad-file', /\/a \[2, 3, 4\] or \/group\/b \[5, 6, 7\]/);
  await expectRejection(openScan(file, { dataset: '/a/b' }), 'bad-file', /no dataset \/a\/b/);
  using scan = await openScan(file, { dataset: 'group/b' });
  expect([scan.views, scan.rows]).toEqual([5, 6]);
});

it('names a file that is truncated, or holds no scan', async () => {
  const file = await hdf5File({ '/times': list([1, 2, 3]) });
  await expectRejection(openScan(file), 'bad-file', /holds no scan/);
  await expectRejection(openScan(file.subarray(0, 1000)), 'bad-file', /truncated: it has 1000 bytes/);
});

it('refuses a heap of strings on which the library would never return', async () => {
  const file = Buffer.from(
    await hdf5File({ '/exchange/data': frames([1, 1, 1], { attributes: { units: 'counts' } }) }),
  );
  const heap = file.indexOf('GCOL');
  await expectRejection(openScan(file.fill(0, heap + 16, heap + 32)), 'bad-file', /heap of strings/);
});

const k11 = '../shared/data/k11_diad/';
it.skipIf(!existsSync(k11))('finds the frames and angles of a Diamond scan (needs ../shared/data)', async () => {
  const open = (name: string, others?) => sourceOf(readFileSync(k11 + name), others);
  const names = ['imaging', 'pcompPanda'].map((name) => `k11-18014/k11-18014-${name}.h5`);
  using scan = await openScan(open('k11-18014.nxs', Object.fromEntries(names.map((name) => [name, open(name)]))));
  expect(scan).toMatchObject({ views: 3001, rows: 22, detectors: 26, flats: 100, darks: 100 });
  expect([degrees(scan)[0], degrees(scan)[3000]]).toEqual([89.995, 269.995]);
  const means = Object.values(scan.read(0, 22)).map(({ data }) =>
    (data.reduce((a, b) => a + b) / data.length).toFixed(3),
  );
  expect(means).toEqual(['38313.897', '45317.298', '99.218']);
});
