// Draws docs/images/rational-ct.png and prints the errors in docs/rational-ct.md.
// Run it with `pnpm --filter @offgrid/tomography crops`.
import { encodePng } from '../../io/src/png/encode-png.js';
import { compareWithHann } from '../test/rational-comparison.js';

const SIZE = 1024;
const [CROP, ZOOM, GAP] = [56, 4, 6];
const TILE = CROP * ZOOM + GAP;

/** The top left corner on the fine grid, and the values that are black and white. */
const skull = { top: 28, left: 556, range: [-0.05, 1.05] };
const tumours = { top: 794, left: 478, range: [0.17, 0.33] };

const [clean, noisy] = [compareWithHann(SIZE / 2, 0), compareWithHann(SIZE / 2, 2.5e-4)];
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
process.stdout.write(encodePng({ data, shape: [height, width], dtype: 'float64' }, { range: [0, 1] }));

for (const [name, result] of Object.entries({ clean, noisy })) {
  for (const method of ['hann', 'ramp', 'rational'] as const) {
    console.error(name, method, result[method].error.toFixed(4), result[method].edgeWidth.toFixed(2));
  }
}
