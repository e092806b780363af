import { sumOfProducts } from '@offgrid/core-wasm/internal';
import { solvePoisson, type GaussianMixture } from '@offgrid/mixture';
import { errorOverPeak } from '../largest-error.js';
import { listTerms, range } from './small-algebra.js';

/** The source's terms whose axes are sampled. */
const MOST_TERMS = 12;

/**
 * The largest residual −Δu − f over the largest f, and the largest error of u over the largest u, against a solution
 * at the floor of the tolerance. As in section 4.1.3 of Yang (2018), the points lie along the source's principal axes,
 * out to where each term is 1e-10 of its height.
 */
export function poissonErrors(u: GaussianMixture, f: GaussianMixture): { residual: number; error: number } {
  const half = f.size > 1 ? 6 : 50;
  const points = listTerms(f)
    .slice(0, MOST_TERMS)
    .flatMap(({ mean, axes, variances }) =>
      axes.flatMap((axis, k) =>
        range(2 * half + 1).map((i) => mean.map((x, l) => x + (i / half - 1) * Math.sqrt(46 * variances[k]) * axis[l])),
      ),
    );
  const charges = new Float64Array(points.length);
  const step = range(f.dimension);
  for (const { weight, mean, precision, variances } of listTerms(u)) {
    const trace = variances.reduce((sum, variance) => sum + 1 / variance, 0);
    points.forEach((point, i) => {
      for (let k = 0; k < step.length; k++) step[k] = point[k] - mean[k];
      let [exponent, square] = [0, 0];
      for (let k = 0; k < step.length; k++) {
        const slope = sumOfProducts(precision[k], step);
        exponent += slope * step[k];
        square += slope * slope;
      }
      charges[i] += weight * (trace - square) * Math.exp(-exponent / 2);
    });
  }
  return {
    residual: errorOverPeak(charges, f.evaluate(points)),
    error: errorOverPeak(u.evaluate(points), solvePoisson(f, { tolerance: 1e-13 }).evaluate(points)),
  };
}
