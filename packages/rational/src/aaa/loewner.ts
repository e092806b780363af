import { Scope, kernels } from '@offgrid/core-wasm/internal';
import { complexAt } from '../fitting/numbers.js';
import { OrthonormalColumns } from '../fitting/orthonormal-columns.js';
import { evaluateOffSupport, type Support } from './barycentric.js';
import type { Samples } from './samples.js';

export interface Approximant {
  /** The samples that are its support points. */
  readonly indices: readonly number[];
  readonly terms: readonly Support[];
  /** The largest error at a sample, which sample that is, and the ℓ² norm of the errors. */
  readonly largest: number;
  readonly worst: number;
  readonly norm: number;
}

/** A column keeps the rounding errors of the rows that it has lost. When it has shrunk so much, they start to matter. */
const MOST_SHRINKAGE = 30;

/**
 * The matrix of divided differences between the support points and the other samples, as Q R. A new support point
 * removes a row and adds a column, and updating the factors for that costs O(samples × terms), not terms times as much.
 */
export class Loewner {
  readonly count: number;
  readonly #samples: Samples;
  readonly #isSupport: Uint8Array;
  readonly #q: OrthonormalColumns;
  readonly #factor: { triangle: Float64Array; stride: number };
  readonly #fitted: Float64Array;
  #indices: number[] = [];
  #fullNorms: number[] = [];

  constructor(scope: Scope, { points, values }: Samples, mostTerms: number) {
    this.count = points.length / 2;
    this.#samples = { points: scope.copy(Float64Array, points), values: scope.copy(Float64Array, values) };
    this.#isSupport = scope.allocate(Uint8Array, this.count).fill(0);
    this.#q = new OrthonormalColumns(scope, this.count);
    this.#factor = { triangle: scope.allocate(Float64Array, 2 * mostTerms * (mostTerms + 1)), stride: mostTerms };
    this.#fitted = scope.allocate(Float64Array, values.length);
  }

  /** The best approximant with one more support point. */
  add(index: number): Approximant {
    const q = this.#q;
    if (this.count < 2 * q.count + 2) return this.reset([...this.#indices, index]);
    this.#isSupport[index] = 1;
    q.candidate().fill(0)[2 * index] = 1;
    q.orthonormalize();
    const job = { ...this.#factor, columns: q.matrix.data, length: q.length, count: q.count, row: index };
    kernels.double.deleteFactorRow(job, 1);
    this.#append(index);
    const { weights, norms } = this.#solve();
    const isWorn = norms.some((norm, j) => MOST_SHRINKAGE * norm < this.#fullNorms[j]);
    return isWorn ? this.reset(this.#indices) : this.#measure(weights);
  }

  /** The best approximant with these support points. */
  reset(indices: readonly number[]): Approximant {
    this.#isSupport.fill(0);
    for (const index of indices) this.#isSupport[index] = 1;
    [this.#indices, this.#fullNorms, this.#q.count] = [[], [], 0];
    // With too few samples to fix the weights, Σ w = 0 lowers the denominator's degree: two samples give a line.
    const spareRow = this.count + 1 < 2 * indices.length ? indices[0] : undefined;
    for (const index of indices) this.#append(index, spareRow);
    return this.#measure(this.#solve().weights);
  }

  #append(support: number, spareRow?: number): void {
    const q = this.#q;
    const column = q.candidate();
    kernels.double.loewnerColumn(
      { ...this.#samples, isSupport: this.#isSupport, column, count: this.count, support },
      1,
    );
    if (spareRow !== undefined) column[2 * spareRow] = 1;
    const shares = q.orthonormalize();
    const { triangle, stride } = this.#factor;
    for (let i = 0; i < shares.length; i++) triangle[2 * ((i >> 1) * stride + q.count) + (i & 1)] = shares[i];
    this.#fullNorms.push(Math.hypot(...shares));
    this.#indices.push(support);
    q.count++;
  }

  #solve(): { weights: Float64Array; norms: Float64Array } {
    using scope = new Scope();
    const { count } = this.#q;
    const [vector, norms, scratch] = [2, 1, 4].map((each) => scope.allocate(Float64Array, each * count));
    for (let i = 0; i < vector.length; i++) vector[i] = i % 2 ? 0 : Math.cos(i * i);
    kernels.double.leastSingularVector({ ...this.#factor, norms, vector, scratch, count }, 1);
    const length = Math.hypot(...vector);
    return { weights: vector.map((part) => part / length), norms: norms.slice() };
  }

  #measure(weights: Float64Array): Approximant {
    using scope = new Scope();
    const { points, values } = this.#samples;
    const indices = [...this.#indices];
    const terms = indices.map((i, j) => ({
      point: complexAt(points, i),
      value: complexAt(values, i),
      weight: complexAt(weights, j),
    }));
    evaluateOffSupport(terms, points, this.#fitted);
    for (const i of indices) [this.#fitted[2 * i], this.#fitted[2 * i + 1]] = [values[2 * i], values[2 * i + 1]];
    return { indices, terms, ...misfitOf(scope, values, this.#fitted) };
  }
}

/** Of two complex arrays in the module. */
export function misfitOf(
  scope: Scope,
  a: Float64Array,
  b: Float64Array,
): Pick<Approximant, 'largest' | 'worst' | 'norm'> {
  const summary = scope.allocate(Float64Array, 3);
  kernels.double.worstMisfit({ a, b, summary, count: a.length / 2 }, 1);
  return { largest: Math.sqrt(summary[0]), worst: summary[1], norm: Math.sqrt(summary[2]) };
}
