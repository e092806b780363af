import { Shape } from './small-matrices.js';
import { covarianceOf, type Terms } from './terms.js';

/** Rounding in a frame grows with the distance from its origin, so it serves only within this many widths. */
const REACH = 1e4;

/** Coordinates in which the one covariance of some terms is the identity. */
export class Frame {
  readonly origin: Float64Array;
  readonly #shape: Shape;

  /** `terms` are alike. */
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

  /** Whether points, given in the frame, kept their digits on the way in. */
  static holds(points: Float64Array): boolean {
    for (let i = 0; i < points.length; i++) if (!(Math.abs(points[i]) < REACH)) return false;
    return true;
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
