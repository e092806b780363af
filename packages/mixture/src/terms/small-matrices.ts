// One covariance at a time, row-major and outside the module: a call into LAPACK would cost more than the work.
import { covarianceOf, type Terms } from './terms.js';

/** Writes L of A = L Lᵀ into the lower half of `factor`. It gives the first row with no positive pivot, or −1. */
export function factorInto(a: ArrayLike<number>, d: number, factor: Float64Array, margin: number = 0): number {
  for (let i = 0; i < d; i++) {
    for (let j = 0; j <= i; j++) {
      let entry = a[i * d + j];
      for (let k = 0; k < j; k++) entry -= factor[i * d + k] * factor[j * d + k];
      if (j === i && !(entry > margin * a[i * d + i])) return i;
      factor[i * d + j] = j < i ? entry / factor[j * d + j] : Math.sqrt(entry);
    }
  }
  return -1;
}

/** Overwrites d numbers of x, from `start`, with L⁻¹ times them. */
export function solveLower(factor: Float64Array, d: number, x: Float64Array, start: number = 0): void {
  for (let i = 0; i < d; i++) {
    let entry = x[start + i];
    for (let k = 0; k < i; k++) entry -= factor[i * d + k] * x[start + k];
    x[start + i] = entry / factor[i * d + i];
  }
}

/** Overwrites d numbers of x, from `start`, with L times them. */
function multiplyLower(factor: Float64Array, d: number, x: Float64Array, start: number = 0): void {
  for (let i = d - 1; i >= 0; i--) {
    let entry = 0;
    for (let k = 0; k <= i; k++) entry += factor[i * d + k] * x[start + k];
    x[start + i] = entry;
  }
}

/** The Cholesky factor of one covariance after another, in any form. */
export class Shape {
  /** Lower triangular in the full form, and otherwise only the diagonal. */
  readonly factor: Float64Array;
  readonly #terms: Terms;
  #term = -1;

  constructor(terms: Terms) {
    this.#terms = terms;
    this.factor = new Float64Array(terms.form === 'full' ? terms.dimension ** 2 : terms.dimension);
  }

  /** Turns to a term's covariance. */
  of(term: number): this {
    const { dimension: d, form, covariances } = this.#terms;
    if (form === 'isotropic') this.factor.fill(Math.sqrt(covariances[term]));
    else if (form === 'diagonal') for (let k = 0; k < d; k++) this.factor[k] = Math.sqrt(covariances[term * d + k]);
    else if (this.#term < 0 || (term !== this.#term && covariances.length > d * d)) {
      factorInto(covarianceOf(this.#terms, term), d, this.factor);
    }
    this.#term = term;
    return this;
  }

  /** Entry k of the factor's diagonal. */
  root(k: number): number {
    return this.factor[this.#terms.form === 'full' ? k * (this.#terms.dimension + 1) : k];
  }

  /** log √det Σ */
  logVolume(): number {
    const { dimension, form } = this.#terms;
    if (form === 'isotropic') return dimension * Math.log(this.factor[0]);
    let sum = 0;
    for (let k = 0; k < dimension; k++) sum += Math.log(this.root(k));
    return sum;
  }

  /** Turns a step into standard deviations, in place. */
  whiten(x: Float64Array, start: number = 0): void {
    const { dimension, form } = this.#terms;
    if (form === 'full') solveLower(this.factor, dimension, x, start);
    else for (let k = 0; k < dimension; k++) x[start + k] /= this.factor[k];
  }

  /** Turns a frequency for the identity into one for this covariance, in place: L⁻ᵀ x. */
  colorFrequency(x: Float64Array): void {
    const { dimension: d, form } = this.#terms;
    for (let i = d - 1; i >= 0; i--) {
      for (let k = i + 1; form === 'full' && k < d; k++) x[i] -= this.factor[k * d + i] * x[k];
      x[i] /= this.root(i);
    }
  }

  /** ξᵀ Σ ξ */
  spread(frequency: Float64Array): number {
    const { dimension: d, form } = this.#terms;
    let square = 0;
    for (let i = 0; i < d; i++) {
      let entry = this.root(i) * frequency[i];
      for (let k = i + 1; form === 'full' && k < d; k++) entry += this.factor[k * d + i] * frequency[k];
      square += entry * entry;
    }
    return square;
  }

  /** Turns standard deviations into a step, in place. */
  color(x: Float64Array, start: number = 0): void {
    const { dimension, form } = this.#terms;
    if (form === 'full') multiplyLower(this.factor, dimension, x, start);
    else for (let k = 0; k < dimension; k++) x[start + k] *= this.factor[k];
  }
}

/** log √det Σ of every term. */
export function logVolumes(terms: Terms): Float64Array {
  const shape = new Shape(terms);
  return terms.weights.map((_, j) => shape.of(j).logVolume());
}
