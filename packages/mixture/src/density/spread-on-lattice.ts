import { Scope, kernels } from '@offgrid/core-wasm/internal';
import { alikeTerms, type Terms } from '../terms/terms.js';
import { TILE, TileKeys } from './tiles.js';

const POINTS_IN_TASK = 1024;
const TASKS_AT_ONCE = 128;

/**
 * Terms of variance 1 as terms of variance ½ on a lattice with this spacing δ. A Gaussian is the convolution of two of
 * half its variance, and this is the trapezoidal rule for that integral. So positive weights stay positive, and each term
 * is off by a factor within 2d exp(−π² / 2δ²) of 1, and by about `cutoff` times its height where the window ends.
 */
export function spreadOnLattice({ dimension: d, means, weights }: Terms, spacing: number, cutoff: number): Terms {
  const keys = new TileKeys(d);
  const half = Math.ceil(Math.sqrt(-Math.log(cutoff)) / spacing);
  const radius = Math.ceil(half / TILE);
  const side = TILE * (2 * radius + 1);
  const scale = 1 / (TILE * spacing);
  const tasks = [...keys.sort(means, null, scale)].flatMap(([key, members]) =>
    Array.from({ length: Math.ceil(members.length / POINTS_IN_TASK) }, (_, i) => ({
      key,
      members: members.subarray(i * POINTS_IN_TASK, (i + 1) * POINTS_IN_TASK),
    })),
  );

  const nodes = new Map<number, Float64Array>();
  const neighbours = keys.neighbours(radius);
  const [corners, places] = [offsetsIn(side, d, 2 * radius + 1, TILE), offsetsIn(side, d, TILE, 1)];
  for (let first = 0; first < tasks.length; first += TASKS_AT_ONCE) {
    using scope = new Scope();
    const batch = tasks.slice(first, first + TASKS_AT_ONCE);
    const count = batch.reduce((sum, { members }) => sum + members.length, 0);
    const [points, heights] = [scope.allocate(Float64Array, count * d), scope.allocate(Float64Array, count)];
    const starts = scope.allocate(Uint32Array, batch.length + 1).fill(0);
    batch.forEach(({ key, members }, task) => {
      const position = keys.positionOf(key);
      let at = starts[task];
      for (let i = 0; i < members.length; i++) {
        const j = members[i];
        for (let k = 0; k < d; k++) {
          // Rounding must not carry a point out of its tile.
          points[at * d + k] = TILE * (Math.min(means[j * d + k] * scale - position[k], 1 - 2 ** -48) + radius);
        }
        heights[at++] = weights[j];
      }
      starts[task + 1] = at;
    });
    const boxes = scope.allocate(Float64Array, batch.length * side ** d);
    kernels.double.spreadLattice(
      { points, weights: heights, starts, boxes, dimension: d, side, taps: 2 * half, exponent: spacing ** 2 },
      batch.length,
    );
    batch.forEach(({ key }, task) => {
      neighbours.forEach((step, n) => {
        let tile = nodes.get(key + step);
        if (!tile) nodes.set(key + step, (tile = new Float64Array(places.length)));
        const corner = task * side ** d + corners[n];
        for (let i = 0; i < places.length; i++) tile[i] += boxes[corner + places[i]];
      });
    });
  }

  const [heights, centers] = [[] as number[], [] as number[]];
  const factor = (spacing * Math.sqrt(2 / Math.PI)) ** d;
  for (const [key, tile] of nodes) {
    const position = keys.positionOf(key);
    tile.forEach((sum, i) => {
      if (sum === 0) return;
      heights.push(sum * factor);
      for (let k = 0; k < d; k++)
        centers.push(spacing * (TILE * position[k] + (Math.floor(i / TILE ** (d - 1 - k)) % TILE)));
    });
  }
  return alikeTerms(Float64Array.from(heights), Float64Array.from(centers), d, Float64Array.of(0.5));
}

/** Where in a row-major box of this side lie `count` places along each axis, `step` apart. */
function offsetsIn(side: number, dimension: number, count: number, step: number): number[] {
  if (dimension === 0) return [0];
  const line = Array.from({ length: count }, (_, i) => i * step);
  return offsetsIn(side, dimension - 1, count, step).flatMap((offset) => line.map((i) => offset * side + i));
}
