// Made-up data under the names that the manual's examples use.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodeNpy, encodeTiff } from '@offgrid/io';
import { evenAngles, sheppLoganSinogram } from '@offgrid/tomography';
import { counting, hdf5File } from '../../io/test/fixtures.js';
import { writeNm } from '../../io/test/write-dicom.js';
import { gdsii, rectangle } from '../../io/test/write-gdsii.js';

const [VIEWS, ROWS, WIDTH] = [48, 200, 32];

const array = (shape: number[], at: (i: number) => number) => ({
  data: Float32Array.from({ length: shape.reduce((a, b) => a * b) }, (_, i) => at(i)),
  shape,
  dtype: 'float32' as const,
});
const table = (header: string, rows: number, row: (j: number) => number[], gap = ',') =>
  [header, ...counting(rows).map((j) => row(j).join(gap))].join('\n');
const scatter = (j: number) => Math.sin(j * j);
const decay = (j: number) => 0.1 + Math.exp(-0.02 * j) + Math.exp(-0.1 * j) + Math.exp(-0.5 * j);

const { data: phantom } = sheppLoganSinogram(WIDTH, { angles: evenAngles(VIEWS) });
const countAt = (view: number, column: number) => 100 + 1e4 * Math.exp(-0.1 * phantom[view * WIDTH + column]);
const level = (value: number, ...frames: number[]) => array([...frames, ROWS, WIDTH], () => value);
const emitted = (column: number) => Math.round(100 * Math.exp(-(((column - 15.5) / 5) ** 2)));

const scan = () =>
  hdf5File({
    '/exchange/data': array([VIEWS, ROWS, WIDTH], (i) => countAt(Math.floor(i / ROWS / WIDTH), i % WIDTH)),
    '/exchange/data_white': level(10100, 1),
    '/exchange/data_dark': level(100, 1),
    '/exchange/theta': { data: evenAngles(VIEWS), attributes: { units: 'radians' } },
  });

const spiral = (header: string, scale: number) =>
  table(header, 2000, (j) => {
    const radius = Math.sqrt(j / 2000);
    return [scale * radius * Math.cos(2.4 * j), scale * radius * Math.sin(2.4 * j), Math.exp(-20 * radius ** 2), 0];
  });

function resonance(j: number, entry: number) {
  const detuning = (j - 30 - 8 * entry) / 5;
  return [0.2 / (1 + detuning ** 2), (-0.2 * detuning) / (1 + detuning ** 2)];
}

export async function writeExampleFiles(folder: string) {
  const files = {
    'scan.h5': await scan(),
    'scan.nxs': await scan(),
    'sinogram.tif': encodeTiff(sheppLoganSinogram(WIDTH, { angles: evenAngles(VIEWS, 2 * Math.PI) })),
    'flats/0.tif': encodeTiff(level(10100)),
    'darks/0.tif': encodeTiff(level(100)),
    ...Object.fromEntries(
      counting(VIEWS).map((view) => [
        `views/${view}.tif`,
        encodeTiff(array([ROWS, WIDTH], (i) => countAt(view, i % WIDTH))),
      ]),
    ),
    'study.hs': `!INTERFILE :=\nname of data file := study.s\nmatrix size [1] := 32\nmatrix size [2] := 2
      number format := unsigned integer\nnumber of bytes per pixel := 1\nnumber of projections := 60
      extent of rotation := 360\ndirection of rotation := CW\nstart angle := 0\n`,
    'study.s': Uint8Array.from({ length: 60 * 2 * 32 }, (_, i) => emitted(i % 32)),
    'tomo.dcm': writeNm({
      ...{ rows: 2, columns: 32, views: 60, step: 6, direction: 'CW', starts: [0] },
      count: (_window, _head, _view, _row, column) => emitted(column),
    }),
    'map.npy': encodeNpy(array([4, 128, 128], () => 0.05)),
    'chip.gds': gdsii({ top: [rectangle(0, 0, 4000, 500, [67, 20]), rectangle(0, 0, 1000, 2000, [67, 20])] }),
    'star.csv': table('time,mag,error', 200, (j) => [j + scatter(j), 15 + Math.sin(9 * (j + scatter(j))), 0.02]),
    'decay.csv': table('time,signal', 100, (j) => [j, decay(j)]),
    'decay.dat': table('', 100, (j) => [decay(j), j], ' '),
    'geyser.csv': table('duration,waiting', 300, (j) => [
      2 + 2 * (j % 2) + scatter(j) / 2,
      55 + 25 * (j % 2) + 8 * Math.sin(j),
    ]),
    'spiral.csv': spiral('kx,ky,re,im', Math.PI),
    'visibilities.csv': spiral('u (lambda),v (lambda),re,im', 8e9),
    'filter.s4p': table('# MHz S RI R 50', 200, (j) => [j + 1, ...counting(16).flatMap((e) => resonance(j, e))], ' '),
  };
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(join(folder, name, '..'), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}
