import { GaussianMixture, equivalentSources, groupPoints, kde, reduceAtoms, skeletonSources } from '@offgrid/mixture';
import type { Calls, Draw } from './draw.js';

const rows = (draw: Draw, count: number, d: number, low = -1, high = 1) =>
  draw.array([count, d], 'float64' as const, low, high);

/** Diagonally dominant, and so positive definite. */
function matrices(draw: Draw, count: number, d: number) {
  const diagonals = draw.vector(count * d, 0.5, 2);
  const data = new Float64Array(count * d * d).fill(0.3 / d);
  diagonals.forEach((variance, row) => (data[row * d + (row % d)] = variance));
  return { data, shape: [count, d, d], dtype: 'float64' as const };
}

/** With each form of covariance, one for each term or one for all. */
export function drawMixture(draw: Draw, size: number, d: number) {
  const count = draw.pick(size, size, 1);
  const covariances = draw.pick(
    () => draw.vector(count, 0.5, 2),
    () => rows(draw, count, d, 0.5, 2),
    () => matrices(draw, count, d),
  )();
  return new GaussianMixture({ weights: draw.vector(size, -0.3, 1), means: rows(draw, size, d), covariances });
}

function farField(draw: Draw, count: number, d: number) {
  const options = { power: draw.pick(undefined, 1, 2.5), tolerance: 1e-4, ...draw.progress };
  return [rows(draw, count, d), draw.vector(count), rows(draw, draw.size(1, 99), d, 5, 7), options] as const;
}

export const mixture: Calls = {
  quick: {
    'GaussianMixture algebra'(draw) {
      const d = draw.size(1, 9);
      const [f, g] = [drawMixture(draw, draw.size(1, 19), d), drawMixture(draw, draw.size(1, 7), d)];
      const points = rows(draw, draw.size(1, 99), d);
      const values = [f.subtract(g), f.multiply(g), f.convolve(g)].map((h) => h.evaluate(points));
      return [values, f.innerProduct(g), f.marginal(0).integral()];
    },
    'GaussianMixture.reduce'(draw) {
      const method = draw.inTurn('cholesky', 'gram-schmidt', 'frequency');
      const f = drawMixture(draw, draw.size(1, 41), method === 'frequency' ? 1 : draw.size(1, 5));
      return f.reduce({ method, tolerance: 1e-3, ...draw.progress }).toJSON();
    },
    kde(draw) {
      const [count, d] = [draw.size(9, 99), draw.inTurn(1, 2, 3)];
      const bandwidth = draw.pick<'scott' | 'silverman' | number>('scott', 'silverman', 0.5);
      const weights = draw.pick(undefined, draw.vector(count, 1, 2));
      return kde(rows(draw, count, d), { bandwidth, weights, tolerance: 1e-3, ...draw.progress }).toJSON();
    },
    reduceAtoms(draw) {
      const rates = draw.vector(draw.size(1, 61), 1, 9);
      const innerProduct = draw.watched((i: number, j: number) => 1 / (rates[i] + rates[j]));
      return reduceAtoms(draw.vector(rates.length, 1, 2), innerProduct, draw.progress);
    },
    skeletonSources: (draw) => skeletonSources(...farField(draw, draw.size(1, 61), draw.size(1, 5))),
    groupPoints: (draw) => groupPoints(rows(draw, draw.size(9, 99), draw.size(1, 5)), draw.size(1, 9), draw.progress),
  },
  slow: {
    'GaussianMixture.reduce of many terms'(draw) {
      const [method, d] = draw.inTurn(['cholesky', 2], ['gram-schmidt', 1], ['frequency', 1]);
      const f = drawMixture(draw, draw.size(601, 901), d);
      return f.reduce({ method, split: draw.pick(true, false), tolerance: 1e-3, ...draw.progress }).toJSON();
    },
    'GaussianMixture.evaluate in many dimensions'(draw) {
      const d = draw.size(17, 41);
      return drawMixture(draw, draw.size(31, 99), d).evaluate(rows(draw, draw.size(301, 999), d));
    },
    'kde of many samples'(draw) {
      const d = draw.inTurn(1, 2, 1);
      const bandwidth = d === 1 ? 'plug-in' : 0.7;
      const density = kde(rows(draw, draw.size(3001, 5001), d), { bandwidth, tolerance: 1e-3, ...draw.progress });
      return density.evaluate(rows(draw, 1001, d, -9, 9));
    },
    equivalentSources: (draw) => equivalentSources(...farField(draw, draw.size(99, 301), draw.inTurn(2, 3))),
  },
};
