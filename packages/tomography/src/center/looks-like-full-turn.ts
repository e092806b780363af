import { tabulate } from '@offgrid/core-wasm/internal';
import { widthOf, type RealArray } from '../geometry/stacks.js';
import { mean } from '../statistics.js';

/** Half a sinusoid has at most 95% of its variance in one whole period. */
const LEAST_SHARE = 0.98;

/** Whether evenly spaced views cover 360°, as shown by a centre of mass that swings through one whole period. */
export function looksLikeFullTurn(sinogram: RealArray): boolean {
  const width = widthOf(sinogram);
  const views = sinogram.data.length / width;
  const centroids = tabulate(views, (view) => {
    const row = sinogram.data.subarray(view * width, (view + 1) * width);
    return mean(tabulate(width, (d) => d * row[d])) / mean(row);
  });
  const middle = mean(centroids);
  const swings = centroids.map((centroid) => centroid - middle);
  const [cosine, sine] = [Math.cos, Math.sin].map((wave) =>
    mean(swings.map((swing, view) => swing * wave((2 * Math.PI * view) / views))),
  );
  const variance = mean(swings.map((swing) => swing * swing));
  // A swing of under half a column may be no more than the error of sampling.
  return views >= 16 && variance > 0.125 && 2 * (cosine ** 2 + sine ** 2) > LEAST_SHARE * variance;
}
