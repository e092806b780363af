import { largestMagnitude } from '@offgrid/core-wasm/internal';
import { Shape } from './small-matrices.js';
import { covarianceOf, widthOf, type Terms } from './terms.js';

/** Rounding in a frame grows with the distance from its origin, so it serves only within this many widths. */
const REACH = 1e3;

/** Coordinates in which the covariance of a mixture's first term is the identity. */
export class Frame {
  readonly origin: Float64Array;
  readonly #shape: Shape;

  constructor(terms: Terms) {
    const { dimension, means } = terms;
    const size = terms.weights.length;
    // A median, so that outliers cost the others no digits.
    const sample = new Float64Array(Math.min(size, 31));
    this.origin = Float64Array.from({ length: dimension }, (_, k) => {
      sample.forEach((_, i) => (sample[i] = means[Math.floor((i * size) / sample.length) * dimension + k]));
      return sample.sort()[sample.length >> 1];
    });
    this.#shape = new Shape({ ...terms, covariances: covarianceOf(terms, 0) }).of(0);
  }

  enter(points: Float64Array): Float64Array {
    const { origin } = this;
    const inside = new Float64Array(points.length);
    for (let at = 0; at < points.length; at += origin.length) {
      for (let k = 0; k < origin.length; k++) inside[at + k] = points[at + k] - origin[k];
      this.#shape.whiten(inside, at);
    }
    return inside;
  }

  leave(points: Float64Array): Float64Array {
    const { origin } = this;
    const outside = points.slice();
    for (let at = 0; at < points.length; at += origin.length) {
      this.#shape.color(outside, at);
      for (let k = 0; k < origin.length; k++) outside[at + k] += origin[k];
    }
    return outside;
  }
}

/** The terms as isotropic ones in a frame, if their covariances are multiples of one and the means keep their digits. */
export function asIsotropic(terms: Terms): { frame: Frame; terms: Terms } | undefined {
  const { covariances: all, weights } = terms;
  if (weights.length === 0) return undefined;
  const width = widthOf(terms);
  const covariances = new Float64Array(weights.length).fill(1);
  for (let j = 1; j < all.length / width; j++) {
    const ratio = (covariances[j] = all[j * width] / all[0]);
    if (!(ratio > 1 / REACH && ratio < REACH)) return undefined;
    for (let k = 1; k < width; k++) if (all[j * width + k] !== ratio * all[k]) return undefined;
  }
  const frame = new Frame(terms);
  const means = frame.enter(terms.means);
  if (!(largestMagnitude(means) < REACH)) return undefined;
  return { frame, terms: { ...terms, form: 'isotropic', means, covariances } };
}
