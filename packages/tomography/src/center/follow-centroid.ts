import { sumOfProducts, tabulate } from '@offgrid/core-wasm/internal';
import { mean } from '../statistics.js';
import type { Estimate } from './match-mirrors.js';

/** Fitted: how far the views' sums may scatter, as a share of their mean, while the sample counts as wholly in view. */
const MOST_SCATTER = 0.01;
/** In columns: the largest standard error that passes without a doubt. */
const MOST_ERROR = 0.25;

/**
 * Each view's centre of mass is c + x cos θ + y sin θ, whatever the angles, as long as the whole sample is in view.
 * This fits those three numbers.
 */
export function followCentroid(views: readonly Float64Array[], angles: Float64Array): Estimate {
  const width = views[0].length;
  const rim = Math.ceil(width / 64);
  const ends = [0, width - rim].map((from) => mean(views.map((view) => mean(view.subarray(from, from + rim)))));
  const background = (ends[0] + ends[1]) / 2;
  const masses = views.map((view) => width * (mean(view) - background));
  const centroids = tabulate(
    views.length,
    (i) => views[i].reduce((sum, value, d) => sum + d * (value - background), 0) / masses[i],
  );

  // Take the two waves out of the constant and of the data; what is left of each gives the constant's coefficient.
  const cosines = angles.map(Math.cos);
  const sines = without(angles.map(Math.sin), cosines);
  const [constant, data] = [centroids.map(() => 1), centroids].map((values) =>
    without(without(values, cosines), sines),
  );
  const center = sumOfProducts(constant, data) / sumOfProducts(constant, constant);
  if (views.length < 3 || !(center >= 0 && center <= width - 1)) {
    return { center: Math.floor(width / 2), doubt: 'the views do not show where the axis is' };
  }

  const mass = mean(masses);
  const scatter = Math.sqrt(mean(masses.map((value) => (value / mass - 1) ** 2)));
  if (Math.max(scatter, Math.abs((width * (ends[0] - ends[1])) / (4 * mass))) > MOST_SCATTER) {
    return { center, doubt: 'no views are opposite, and the sample is not wholly in view or not line integrals' };
  }
  const residual = without(data, constant);
  const error = Math.sqrt(sumOfProducts(residual, residual) / (views.length - 3) / sumOfProducts(constant, constant));
  return error <= MOST_ERROR ? { center } : { center, doubt: 'the views are too few, too close or too noisy' };
}

/** The part of `values` that is orthogonal to `direction`. */
function without(values: Float64Array, direction: Float64Array): Float64Array {
  const share = sumOfProducts(values, direction) / (sumOfProducts(direction, direction) || 1);
  return values.map((value, i) => value - share * direction[i]);
}
