import { sumOfProducts } from '@offgrid/core-wasm/internal';
import type { GaussianMixture } from '@offgrid/mixture';
import { listTerms, quadratic, range, type Term } from './small-algebra.js';

/** The terms of the solution whose axes are sampled, and the frequencies along each axis. */
const [TERMS, FREQUENCIES] = [8, 24];

/**
 * The largest Fourier transform of −∇·((1 + e)∇u) + u − f, over that of f, for one Gaussian e. As in section 4.2.3 of
 * Yang (2018), the frequencies lie along principal axes, and reach to where the narrowest term has died away.
 */
export function fourierResidual(u: GaussianMixture, f: GaussianMixture, e: GaussianMixture): number {
  const [terms, products, [source]] = [u, u.multiply(e), f].map(listTerms);
  const sampled = [source, ...listTerms(e), ...range(TERMS).map((i) => terms[Math.floor((i * terms.length) / TERMS)])];
  const highest = Math.sqrt(46 / Math.min(...terms.map(({ variances }) => variances[0])));
  // Below a frequency of 0.02 the transform hardly changes, so 1e-5 stands for those.
  const sizes = [1e-5, ...range(FREQUENCIES).map((i) => 0.02 * (highest / 0.02) ** (i / (FREQUENCIES - 1)))];
  const heightOf = ({ weight, variances }: Term): number => weight * Math.sqrt(variances.reduce((a, b) => a * b));
  let largest = 0;
  for (const axis of sampled.flatMap(({ axes }) => axes)) {
    const sums = sizes.map(() => [0, 0]);
    /** Adds the term's transform, times constant + square s² + i linear s. */
    const add = (term: Term, constant: number, square: number, linear: number): void => {
      const [height, variance, shift] = [
        heightOf(term),
        quadratic(term.covariance, axis),
        sumOfProducts(term.mean, axis),
      ];
      sizes.forEach((s, i) => {
        const size = height * Math.exp((-variance * s * s) / 2);
        const [re, im, cos, sin] = [constant + square * s * s, linear * s, Math.cos(shift * s), Math.sin(shift * s)];
        sums[i][0] += size * (re * cos + im * sin);
        sums[i][1] += size * (im * cos - re * sin);
      });
    };
    add(source, -1, 0, 0);
    terms.forEach((term, j) => {
      const { mean, covariance } = products[j];
      const pulled = term.precision.map((row) => sumOfProducts(row, axis));
      const square = sumOfProducts(
        pulled,
        covariance.map((row) => sumOfProducts(row, axis)),
      );
      add(term, 1, 1, 0);
      add(products[j], 0, square, sumOfProducts(pulled, mean) - sumOfProducts(pulled, term.mean));
    });
    largest = Math.max(largest, ...sums.map(([re, im]) => Math.hypot(re, im)));
  }
  return largest / Math.abs(heightOf(source));
}
