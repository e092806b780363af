import { allocateResult } from '@offgrid/core-wasm/internal';

export const forms = ['isotropic', 'diagonal', 'full'] as const;
export type Form = (typeof forms)[number];

/**
 * Σⱼ wⱼ exp(−½ (x − μⱼ)ᵀ Σⱼ⁻¹ (x − μⱼ)) as flat arrays outside the module. They are shared freely, so nothing may write
 * to them once they are filled.
 */
export interface Terms {
  readonly dimension: number;
  readonly form: Form;
  readonly weights: Float64Array;
  /** Row by row. */
  readonly means: Float64Array;
  /** 1, d or d × d numbers for each term. In the full form one matrix may serve all: read it with `covarianceOf`. */
  readonly covariances: Float64Array;
}

/** The numbers in one covariance. */
export function widthOf({ form, dimension }: Pick<Terms, 'form' | 'dimension'>): number {
  return form === 'isotropic' ? 1 : form === 'diagonal' ? dimension : dimension * dimension;
}

/** The numbers in one covariance as the kernels store it. */
export function packedWidthOf(terms: Terms): number {
  return terms.form === 'full' ? (terms.dimension * (terms.dimension + 1)) / 2 : widthOf(terms);
}

/** Writes a term's covariance from `at` on, as the kernels store it: of a matrix, the lower half row by row. */
export function packCovariance(terms: Terms, term: number, target: Float64Array, at: number): void {
  const { dimension: d, form, covariances } = terms;
  const width = widthOf(terms);
  const start = covariances.length === width ? 0 : term * width;
  if (form !== 'full') for (let k = 0; k < width; k++) target[at + k] = covariances[start + k];
  else for (let k = 0; k < d; k++) for (let l = 0; l <= k; l++) target[at++] = covariances[start + k * d + l];
}

export function covarianceOf(terms: Terms, term: number): Float64Array {
  const width = widthOf(terms);
  const start = terms.covariances.length === width ? 0 : term * width;
  return terms.covariances.subarray(start, start + width);
}

/** Whether there are terms, and all have the same covariance. */
export function areAlike(terms: Terms): boolean {
  const { covariances, weights } = terms;
  const width = widthOf(terms);
  for (let i = width; i < covariances.length; i++) if (covariances[i] !== covariances[i - width]) return false;
  return weights.length > 0;
}

/** Zeros, to be filled. */
export function allocateTerms(size: number, dimension: number, form: Form): Terms {
  const covariances = allocateResult(Float64Array, size * widthOf({ form, dimension }), 'a list of covariances');
  const means = allocateResult(Float64Array, size * dimension, 'a list of means');
  return { dimension, form, weights: allocateResult(Float64Array, size, 'a list of weights'), means, covariances };
}

/** Terms with one covariance, whose length tells its form. */
export function alikeTerms(weights: Float64Array, means: Float64Array, dimension: number, one: Float64Array): Terms {
  const form = one.length === 1 ? 'isotropic' : one.length === dimension ? 'diagonal' : 'full';
  if (form === 'full') return { dimension, form, weights, means, covariances: weights.length ? one : one.slice(0, 0) };
  const covariances = allocateResult(Float64Array, weights.length * one.length, 'a list of covariances');
  for (let i = 0; i < covariances.length; i++) covariances[i] = one[i % one.length];
  return { dimension, form, weights, means, covariances };
}

/** The chosen rows of a row-major matrix. */
export function selectRows(data: Float64Array, width: number, rows: ArrayLike<number>): Float64Array {
  const chosen = new Float64Array(rows.length * width);
  for (let i = 0; i < rows.length; i++) {
    for (let k = 0; k < width; k++) chosen[i * width + k] = data[rows[i] * width + k];
  }
  return chosen;
}

/** The chosen terms, with their own weights or with new ones. */
export function selectTerms(terms: Terms, indices: ArrayLike<number>, weights?: Float64Array): Terms {
  const { dimension, form, covariances } = terms;
  const width = widthOf(terms);
  const isShared = form === 'full' && covariances.length === width && indices.length > 0;
  return {
    dimension,
    form,
    weights: weights ?? selectRows(terms.weights, 1, indices),
    means: selectRows(terms.means, dimension, indices),
    covariances: isShared ? covariances : selectRows(covariances, width, indices),
  };
}

export function scaleTerms(terms: Terms, factor: number): Terms {
  return { ...terms, weights: terms.weights.map((weight) => weight * factor) };
}

/** The plainest form that can hold all of these. */
export function commonForm(parts: readonly Terms[]): Form {
  return forms[parts.reduce((most, { form }) => Math.max(most, forms.indexOf(form)), 0)];
}

/** The same terms in a form that is at least as general. */
export function inForm(terms: Terms, form: Form): Terms {
  if (form === terms.form) return terms;
  const { dimension, weights, covariances: old } = terms;
  const width = widthOf({ form, dimension });
  const count = form === 'full' && areAlike(terms) ? 1 : weights.length;
  const covariances = allocateResult(Float64Array, count * width, 'a list of covariances');
  const step = form === 'full' ? dimension + 1 : 1;
  for (let j = 0; j < count; j++) {
    for (let k = 0; k < dimension; k++) {
      covariances[j * width + k * step] = old[terms.form === 'isotropic' ? j : j * dimension + k];
    }
  }
  return { ...terms, form, covariances };
}

/** The sum of one or more mixtures of one dimension. */
export function joinTerms(mixtures: readonly Terms[]): Terms {
  const form = commonForm(mixtures);
  const { dimension } = mixtures[0];
  const parts = mixtures.filter(({ weights }) => weights.length > 0).map((part) => inForm(part, form));
  const size = parts.reduce((sum, { weights }) => sum + weights.length, 0);
  const width = widthOf({ form, dimension });
  const isShared =
    form === 'full' &&
    size > 0 &&
    parts.every(({ covariances: c }) => c.length === width && c.every((v, i) => v === parts[0].covariances[i]));
  const sum = allocateTerms(size, dimension, isShared ? 'isotropic' : form);
  let at = 0;
  for (const part of parts) {
    const count = part.weights.length;
    sum.weights.set(part.weights, at);
    sum.means.set(part.means, at * dimension);
    if (!isShared) {
      const { covariances } = part;
      for (let i = 0; i < count * width; i += covariances.length) sum.covariances.set(covariances, at * width + i);
    }
    at += count;
  }
  return isShared ? { ...sum, form, covariances: parts[0].covariances } : sum;
}
