import { encodePng } from '@offgrid/io';
import { compareWithHann } from '../../../tomography/test/rational-comparison.js';
import { table } from '../format.js';
import type { Suite } from '../suite.js';

type Comparison = ReturnType<typeof compareWithHann>;

const SIZE = 1024;
const [CROP, ZOOM, GAP] = [56, 4, 6];
const TILE = CROP * ZOOM + GAP;

/** The top left corner on the fine grid, and the values that are black and white. */
const skull = { top: 28, left: 556, range: [-0.05, 1.05] };
const tumours = { top: 794, left: 478, range: [0.17, 0.33] };

function drawCrops(clean: Comparison, noisy: Comparison): Uint8Array {
  const rows = [
    { result: clean, crop: skull },
    { result: clean, crop: tumours },
    { result: noisy, crop: tumours },
  ];
  const [height, width] = [rows.length * TILE - GAP, 4 * TILE - GAP];
  const data = new Float64Array(height * width).fill(1);
  rows.forEach(({ result: { truth, hann, ramp, rational }, crop: { top, left, range } }, row) => {
    [truth, hann.image, ramp.image, rational.image].forEach((image, column) => {
      for (let y = 0; y < CROP * ZOOM; y++) {
        for (let x = 0; x < CROP * ZOOM; x++) {
          const value = image[(top + Math.floor(y / ZOOM)) * SIZE + left + Math.floor(x / ZOOM)];
          data[(row * TILE + y) * width + column * TILE + x] = (value - range[0]) / (range[1] - range[0]);
        }
      }
    });
  });
  return encodePng({ data, shape: [height, width], dtype: 'float64' }, { range: [0, 1] });
}

export const rationalCtSuite: Suite = {
  name: 'rational-ct',
  title: 'Rational CT',
  peers: [],

  async run() {
    const both = [0, 2.5e-4].map((noise) => compareWithHann(SIZE / 2, noise));
    const data = (['hann', 'ramp', 'rational'] as const).map((method) => ({
      method,
      errors: both.map((result) => result[method].error),
      edges: both.map((result) => result[method].edgeWidth),
    }));
    const rows = data.map(({ method, errors, edges }) => [
      `\`${method}\``,
      ...errors.map((error) => error.toFixed(4)),
      ...edges.map((edge) => edge.toFixed(2)),
    ]);
    const markdown = `Shepp–Logan from 512 views of 512 columns, on the 1024² grid, with and without noise of 2.5e-4 of the largest
projection. The error is the RMS over the image. The edge is the distance, in columns, over which the skull rises from
10% to 90%. The two filtered backprojections are interpolated onto the fine grid as band-limited images.
[The method's page](rational-ct.md#what-it-gains) shows the pictures.

${table(['Filter or method', 'Error', 'Error with noise', 'Edge', 'Edge with noise'], rows)}`;
    return { markdown, data, figures: { 'rational-ct.png': drawCrops(both[0], both[1]) } };
  },
};
