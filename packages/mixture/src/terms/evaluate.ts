import { Scope, kernels, largestMagnitude, tasksFor } from '@offgrid/core-wasm/internal';
import { asIsotropic, type Frame } from './frame.js';
import { orderByCells } from './neighbours.js';
import { Shape } from './small-matrices.js';
import { forms, packedWidthOf, type Terms } from './terms.js';

/** The points in one task of the kernel. */
const BLOCK = 32;
/** With fewer terms, sorting the points costs more than it saves. */
const SORT_FROM = 200;
/** The numbers that go into the module at once. */
const BATCH = 1 << 22;

/** A mixture in the module, ready to be evaluated many times. */
export class Evaluator {
  readonly #terms: Terms;
  readonly #records: Float64Array;
  readonly #frame: Frame | undefined;

  constructor(scope: Scope, terms: Terms) {
    const plain = terms.form === 'isotropic' ? undefined : asIsotropic(terms);
    this.#frame = plain?.frame;
    this.#terms = plain?.terms ?? terms;
    this.#records = packRecords(scope, this.#terms);
  }

  /** The values at points, given row by row. They may be off by `negligible`; without it, only by rounding. */
  at(points: Float64Array, negligible: number = 0): Float64Array {
    const { dimension, weights, form } = this.#terms;
    const size = weights.length;
    const values = new Float64Array(points.length / dimension);
    const isExact = negligible === 0;
    const cut = isExact ? Math.log(largestMagnitude(weights)) - 50 : Math.log(negligible) - Math.log(size);
    const job = { records: this.#records, size, dimension, form: forms.indexOf(form), cut, isExact };
    const batch = Math.floor(BATCH / dimension);
    for (let first = 0; first < values.length && cut > -Infinity && size > 0; first += batch) {
      using scope = new Scope();
      const given = points.subarray(first * dimension, (first + batch) * dimension);
      const part = this.#frame?.enter(given) ?? given;
      const count = part.length / dimension;
      const order = size < SORT_FROM ? null : scope.copy(Uint32Array, orderByCells(part, dimension, BLOCK));
      const sums = scope.allocate(Float64Array, count);
      kernels.double.mixtureValues(
        { ...job, points: scope.copy(Float64Array, part), order, values: sums, count },
        tasksFor(count, BLOCK),
      );
      values.set(sums, first);
    }
    return values;
  }
}

/** The values at points, given row by row. */
export function evaluateTerms(terms: Terms, points: Float64Array, negligible: number = 0): Float64Array {
  using scope = new Scope();
  return new Evaluator(scope, terms).at(points, negligible);
}

/** As native/mixture/evaluate.c reads them. */
function packRecords(scope: Scope, terms: Terms): Float64Array {
  const { dimension: d, form, weights, means, covariances } = terms;
  const width = packedWidthOf(terms);
  const stride = 3 + d + width;
  const records = scope.allocate(Float64Array, weights.length * stride);
  const shape = new Shape(terms);
  const column = new Float64Array(d);
  for (let j = 0, at = 0; j < weights.length; j++, at += stride) {
    records[at] = weights[j];
    records[at + 1] = Math.log(Math.abs(weights[j]));
    for (let k = 0; k < d; k++) records[at + 3 + k] = means[j * d + k];
    // A bound on the largest variance in any direction.
    let variance = 0;
    if (form === 'full') {
      shape.of(j);
      for (let l = 0; l < d; l++) {
        column.fill(0)[l] = Math.SQRT1_2;
        shape.whiten(column);
        for (let k = l; k < d; k++) records[at + 3 + d + (k * (k + 1)) / 2 + l] = column[k];
        variance += covariances[(j * d * d + l * d + l) % covariances.length];
      }
    } else {
      for (let k = 0; k < width; k++) {
        records[at + 3 + d + k] = Math.SQRT1_2 / Math.sqrt(covariances[j * width + k]);
        variance = Math.max(variance, covariances[j * width + k]);
      }
    }
    records[at + 2] = Math.SQRT1_2 / Math.sqrt(variance);
  }
  return records;
}
