import {
  formatShape,
  invalidArgument,
  readNested,
  readRealVector,
  requireFinite,
  requireFiniteVector,
} from '@offgrid/core-wasm/internal';
import { OffgridError } from '@offgrid/core-wasm';
import { factorInto } from './small-matrices.js';
import { alikeTerms, forms, widthOf, type Form, type Terms } from './terms.js';

/** A kernel keeps a block of points, or two factored matrices, on its stack. */
const MAX_DIMENSION: Readonly<Record<Form, number>> = { isotropic: 2048, diagonal: 2048, full: 200 };
/** Sums and inverses of variances in this range stay normal numbers. */
const VARIANCES = { least: 1e-305, most: 1e305 };
/** A pivot below this share of its diagonal entry is rounding. */
const SINGULAR = 2 ** -50;

export interface Points {
  readonly data: Float64Array;
  readonly dimension: number;
}

/** A finite copy of points given as rows, or as a vector in one dimension. */
export function readPoints(input: unknown, name: string): Points {
  const array = readNested(input, name);
  const { shape } = array;
  if (shape.length < 1 || shape.length > 2 || shape[1] === 0) {
    throw invalidArgument(`${name} must be a vector or have the shape [count, d], but has ${formatShape(shape)}`);
  }
  requireFinite(array, name);
  return { data: new Float64Array(array.data), dimension: shape[1] ?? 1 };
}

/** A finite copy of a vector with one number for each of `count` things. */
export function readOneEach(input: unknown, name: string, count: number, things: string): Float64Array {
  const data = new Float64Array(readRealVector(input, name));
  if (data.length !== count)
    throw invalidArgument(`${name} has ${data.length} numbers, but there are ${count} ${things}`);
  requireFiniteVector(data, name);
  return data;
}

export function readTerms(parts: { weights: unknown; means: unknown; covariances: unknown }): Terms {
  const { data: means, dimension } = readPoints(parts.means, 'means');
  const size = means.length / dimension;
  const weights = readOneEach(parts.weights, 'weights', size, 'means, as rows of [count, d]');
  const { covariances, form, count } = readCovariances(parts.covariances, 'covariances', size, dimension);
  if (count !== size) return alikeTerms(weights, means, dimension, covariances);
  return { dimension, form, weights, means, covariances };
}

/** Checked and exactly symmetric covariances: one for each of `size` terms, or one for all. */
export function readCovariances(
  input: unknown,
  name: string,
  size: number,
  dimension: number,
): { covariances: Float64Array; form: Form; count: number } {
  const array = readNested(typeof input === 'number' ? [input] : input, name);
  const [count, ...axes] = array.shape;
  if ((count !== size && count !== 1) || axes.length > 2 || axes.some((length) => length !== dimension)) {
    throw invalidArgument(
      `${name} has the shape ${formatShape(array.shape)}; use [${size}] for variances, ` +
        `[${size}, ${dimension}] for diagonals or [${size}, ${dimension}, ${dimension}] for matrices`,
    );
  }
  requireFinite(array, name);
  const form = dimension === 1 ? 'isotropic' : forms[axes.length];
  const covariances = new Float64Array(array.data);
  if (form === 'full') symmetrize(covariances, dimension, array.dtype === 'float32' ? 1e-5 : 1e-9, name);
  requireCovariances({ covariances, form, dimension }, name);
  return { covariances, form, count };
}

export function requireDimension(dimension: number, form: Form): void {
  if (dimension <= MAX_DIMENSION[form]) return;
  const limit = `with ${form} covariances the limit is ${MAX_DIMENSION[form]}`;
  throw new OffgridError('too-large', `there are ${dimension} dimensions, and ${limit}; project the points on fewer`);
}

/** Throws unless every covariance is positive definite, and within the range that the kernels can take. */
export function requireCovariances(terms: Pick<Terms, 'covariances' | 'form' | 'dimension'>, name: string): void {
  const { covariances, form, dimension } = terms;
  requireDimension(dimension, form);
  const width = widthOf(terms);
  const factor = new Float64Array(width);
  for (let at = 0; at < covariances.length; at += width) {
    for (let k = 0; k < width; k += form === 'full' ? dimension + 1 : 1) {
      const variance = covariances[at + k];
      if (variance >= VARIANCES.least && variance <= VARIANCES.most) continue;
      throw invalidArgument(
        variance > 0
          ? `${name}[${at / width}] has the variance ${variance}, outside 1e-305 to 1e305; use other units`
          : `${name}[${at / width}] is not positive definite: it has the variance ${variance}, which must exceed 0`,
      );
    }
    const row = form === 'full' ? factorInto(covariances.subarray(at, at + width), dimension, factor, SINGULAR) : -1;
    if (row < 0) continue;
    throw invalidArgument(
      `${name}[${at / width}] is not positive definite: its first ${row + 1} rows and columns have no positive ` +
        'determinant; add a little to its diagonal, or leave out an axis that the others fix',
    );
  }
}

function symmetrize(covariances: Float64Array, d: number, slack: number, name: string): void {
  for (let at = 0; at < covariances.length; at += d * d) {
    const root = (k: number): number => Math.sqrt(Math.abs(covariances[at + k * d + k]));
    for (let k = 1; k < d; k++) {
      for (let l = 0; l < k; l++) {
        const [lower, upper] = [covariances[at + k * d + l], covariances[at + l * d + k]];
        if (lower === upper) continue;
        if (Math.abs(lower - upper) > slack * root(k) * root(l)) {
          throw invalidArgument(
            `${name}[${at / d / d}] is not symmetric: entry [${k}, ${l}] is ${lower}, but [${l}, ${k}] is ${upper}`,
          );
        }
        covariances[at + k * d + l] = covariances[at + l * d + k] = lower / 2 + upper / 2;
      }
    }
  }
}
