// The random problems of chapter 4 of Yang (2018).
import { normalFrom, seededRandom, sumOfProducts } from '@offgrid/core-wasm/internal';
import { GaussianMixture } from '@offgrid/mixture';
import { range, type Rows } from './small-algebra.js';

/** Section 4.1: normal weights and means, and covariances UᵀU + I / 10 for a normal U. */
export function poissonSource(d: number, size: number, seed: number): GaussianMixture {
  const random = seededRandom(seed);
  const normals = (count: number): number[] => range(count).map(() => normalFrom(random));
  const covariance = (): Rows => {
    const u = range(d).map(() => normals(d));
    return u.map((a, i) => u.map((b, j) => sumOfProducts(a, b) + (i === j ? 0.1 : 0)));
  };
  return new GaussianMixture({
    weights: normals(size),
    means: range(size).map(() => normals(d)),
    covariances: range(size).map(covariance),
  });
}

/** Section 4.2: variances from 0.1 to 20 along the same axes (Table 4.3), or to 1 along unrelated ones (Table 4.4). */
export function ellipticProblem(
  d: number,
  isAligned: boolean,
  seed: number,
): { source: GaussianMixture; variation: GaussianMixture } {
  const random = seededRandom(seed);
  const most = isAligned ? 20 : 1;
  const shared = randomAxes(d, random);
  const gaussianAt = (first: number): GaussianMixture => {
    const axes = isAligned ? shared : randomAxes(d, random);
    const variances = range(d)
      .map((k) => ({ variance: [0.1, most][k] ?? 0.1 + (most - 0.1) * random(), order: random() }))
      .sort((a, b) => a.order - b.order);
    const entry = (i: number, j: number): number =>
      axes.reduce((sum, axis, k) => sum + variances[k].variance * (axis[i] * axis[j]), 0);
    return new GaussianMixture({
      weights: [1],
      means: [range(d).map((k) => (k ? 0 : first))],
      covariances: [range(d).map((i) => range(d).map((j) => entry(i, j)))],
    });
  };
  return { source: gaussianAt(0), variation: gaussianAt(1) };
}

function randomAxes(d: number, random: () => number): Rows {
  const axes: number[][] = [];
  while (axes.length < d) {
    const normal = range(d).map(() => normalFrom(random));
    const rest = axes.reduce((x, axis) => x.map((entry, k) => entry - sumOfProducts(x, axis) * axis[k]), normal);
    axes.push(rest.map((entry) => entry / Math.hypot(...rest)));
  }
  return axes;
}
