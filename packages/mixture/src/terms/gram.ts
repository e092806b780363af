import { Scope, kernels, tasksFor, type Matrix } from '@offgrid/core-wasm/internal';
import type { Gram } from '../skeleton/skeleton.js';
import { timesExp } from './algebra.js';
import { asIsotropic } from './frame.js';
import { Shape, logVolumes } from './small-matrices.js';
import { areAlike, commonForm, forms, inForm, joinTerms, packCovariance, packedWidthOf, type Terms } from './terms.js';

/** The operations in one task. */
const TASK_WORK = 1 << 19;

/** The inner products of a mixture's Gaussians, each scaled to norm 1. The weights play no part. */
export class GaussianGram implements Gram {
  readonly size: number;
  readonly #records: Float64Array;
  readonly #layout: { dimension: number; form: number; isAlike: boolean };

  constructor(scope: Scope, terms: Terms) {
    const { dimension } = terms;
    this.size = terms.weights.length;
    const plain = terms.form !== 'isotropic' || areAlike(terms) ? asIsotropic(terms)?.terms : undefined;
    const isAlike = plain !== undefined && areAlike(plain);
    terms = isAlike ? { ...plain, means: plain.means.map((x) => x / 2) } : (plain ?? terms);
    this.#layout = { dimension, form: forms.indexOf(terms.form), isAlike };
    this.#records = packAtoms(scope, terms);
  }

  fill(rows: Uint32Array | null, columns: Uint32Array, target: Matrix): void {
    this.#run(rows, columns, null, target.data, target.stride);
  }

  /** target = G[rows, columns] × factors. Every array lies in the module. */
  apply(rows: Uint32Array | null, columns: Uint32Array, factors: Float64Array, target: Float64Array): void {
    this.#run(rows, columns, factors, target, 0);
  }

  #run(
    rows: Uint32Array | null,
    columns: Uint32Array,
    factors: Float64Array | null,
    target: Float64Array,
    stride: number,
  ): void {
    const records = this.#records;
    const count = rows?.length ?? this.size;
    const { dimension, form } = this.#layout;
    const work = columns.length * (20 + (forms[form] === 'full' ? dimension ** 3 / 3 : 2 * dimension));
    const chunk = 2 * Math.ceil(Math.min(TASK_WORK / work, 512) / 2);
    kernels.double.mixtureGram(
      {
        ...this.#layout,
        rows: { records, indices: rows, count },
        columns: { records, indices: columns, count: columns.length },
        chunk,
        factors,
        target,
        stride,
      },
      tasksFor(count, chunk),
    );
  }
}

/** The logarithm of each Gaussian's L² norm, without its weight. */
export function logNorms(terms: Terms): Float64Array {
  return logVolumes(terms).map((volume) => volume / 2 + (terms.dimension / 4) * Math.log(Math.PI));
}

/** ∫ gᵢ h for each Gaussian gᵢ of f, without its weight. */
export function overlapsWith(f: Terms, h: Terms): Float64Array {
  const { sums, norms } = overlapsOfUnitAtoms(f, h);
  return sums.map((sum, i) => timesExp(sum, norms[i]));
}

/** ∫ f g */
export function innerProduct(f: Terms, g: Terms): number {
  // The kernel is vectorised, and shared among threads, along f.
  if (f.weights.length < g.weights.length) return innerProduct(g, f);
  const { sums, norms } = overlapsOfUnitAtoms(f, g);
  return sums.reduce((total, sum, i) => total + sum * timesExp(f.weights[i], norms[i]), 0);
}

function overlapsOfUnitAtoms(f: Terms, h: Terms): { sums: Float64Array; norms: Float64Array } {
  using scope = new Scope();
  const form = commonForm([f, h]);
  const both = joinTerms([inForm(f, form), inForm(h, form)]);
  const count = f.weights.length;
  const norms = logNorms(both);
  const indices = scope.allocate(Uint32Array, both.weights.length);
  for (let i = 0; i < indices.length; i++) indices[i] = i;
  const factors = scope.copy(
    Float64Array,
    h.weights.map((weight, j) => timesExp(weight, norms[count + j])),
  );
  const sums = scope.allocate(Float64Array, count);
  new GaussianGram(scope, both).apply(indices.subarray(0, count), indices.subarray(count), factors, sums);
  return { sums: new Float64Array(sums), norms };
}

/** As native/mixture/gram.c reads them. */
function packAtoms(scope: Scope, terms: Terms): Float64Array {
  const { dimension: d, form, weights, means } = terms;
  const width = packedWidthOf(terms);
  const roots = form === 'isotropic' ? 1 : d;
  const records = scope.allocate(Float64Array, weights.length * (d + width + roots));
  const shape = new Shape(terms);
  for (let j = 0, at = 0; j < weights.length; j++) {
    for (let k = 0; k < d; k++) records[at++] = means[j * d + k];
    packCovariance(terms, j, records, at);
    at += width;
    shape.of(j);
    for (let k = 0; k < roots; k++) records[at++] = shape.root(k);
  }
  return records;
}
