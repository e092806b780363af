import { allocateResult } from '@offgrid/core-wasm/internal';
import { greenOperator, project, type AdaptiveFunction } from '@offgrid/multiwavelet';
import { errorsOf, poissonExample } from '@offgrid/multiwavelet/internal';
import { arrayExtensions, writeArray } from '../files/write-array.js';
import { rounded, secondsSince } from '../frame/format.js';
import type { Demo } from './demo.js';

/** The plane through the three centres. */
const HEIGHT = 0.5;
/** How much a box's edge lightens a dark pixel, or darkens a light one. */
const EDGE_CONTRAST = 0.3;

/** Poisson's equation in the unit cube, for a charge whose potential is three Gaussians. */
export const demo: Demo = {
  takes: ['size', 'tolerance'],
  extensions: arrayExtensions,
  run({ size = 768, tolerance = 1e-6 }, output, terminal) {
    const data = allocateResult(Float64Array, size * size, 'the slice');
    const { box, source, solution } = poissonExample;
    using charge = project(source, { box, tolerance, onProgress: terminal.progress('sampling') });
    const start = performance.now();
    using poisson = greenOperator({ box, mu: 0, tolerance });
    using potential = poisson.apply(charge, { onProgress: terminal.progress('solving') });
    const seconds = secondsSince(start);
    const error = errorsOf(potential, solution).mean;

    fillSlice(data, size, potential);
    if (/\.png$/i.test(output)) drawBoxes(data, size, potential);
    writeArray(output, { data, shape: [size, size], dtype: 'float64' }, { range: [0, 1] });
    const { order, depth, size: boxes } = potential;
    return {
      json: { output, shape: [size, size], tolerance, order, boxes, depth, error, seconds },
      lines: [
        `Poisson's equation in free space, for three Gaussians in the unit cube, to ${tolerance.toExponential()}`,
        `order ${order}: the charge takes ${charge.size} boxes and the potential ${boxes}, to depth ${depth}`,
        `relative error ${error.toExponential(1)}`,
        `time ${rounded(1000 * seconds, 3)} ms, set-up included`,
        `wrote ${output}, the plane z = ${HEIGHT}`,
      ],
    };
  },
};

/** The values at the pixels' centres, with x to the right and y upward. */
function fillSlice(data: Float64Array, size: number, f: AdaptiveFunction): void {
  const points = new Float64Array(3 * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      points.set([(column + 0.5) / size, 1 - (row + 0.5) / size, HEIGHT], 3 * column);
    }
    data.set(f.evaluate(points), row * size);
  }
}

/** Marks the left and top edges of each box that the plane cuts. Its neighbours supply the other two. */
function drawBoxes(data: Float64Array, size: number, f: AdaptiveFunction): void {
  const edges = new Set<number>();
  for (const [x, y, z] of f.boxes()) {
    if (HEIGHT < z[0] || HEIGHT >= z[1]) continue;
    const [left, right, top, bottom] = [x[0], x[1], 1 - y[1], 1 - y[0]].map((end) => Math.floor(end * size));
    for (let column = left; column < right; column++) edges.add(top * size + column);
    for (let row = top; row < bottom; row++) edges.add(row * size + left);
  }
  for (const pixel of edges) data[pixel] += data[pixel] < 0.5 ? EDGE_CONTRAST : -EDGE_CONTRAST;
}
