import type { Input, NDArray } from '@offgrid/core-wasm';
import { checkOptions, invalidArgument, quote, readInteger, readNumber } from '@offgrid/core-wasm/internal';
import { readChoice, readRealVector, readSaved, readSavedList } from '@offgrid/core-wasm/internal';
import { readReduceOptions, type ReduceOptions } from './reduce/options.js';
import { reduceTerms } from './reduce/reduce.js';
import { convolveTerms, integrate, marginalOf, multiplyTerms } from './terms/algebra.js';
import { evaluateTerms } from './terms/evaluate.js';
import { innerProduct } from './terms/gram.js';
import { readPoints, readTerms, requireCovariances } from './terms/read-terms.js';
import { allocateTerms, areAlike, covarianceOf, forms, joinTerms, scaleTerms, widthOf } from './terms/terms.js';
import type { Terms } from './terms/terms.js';

/** Points as the rows of `[count, d]` or of nested lists, or a vector when d = 1. */
export type PointsInput = Input | readonly ArrayLike<number>[];

export interface GaussianMixtureParts {
  /** The height of each term at its mean. */
  weights: Input;
  means: PointsInput;
  /** `[n]` variances, `[n, d]` diagonals or `[n, d, d]` matrices. A number, or 1 in place of n, serves every term. */
  covariances: number | PointsInput | readonly (readonly (readonly number[])[])[];
}

/** Arrays are flat and row-major. `covariances` has one covariance for each term, or one for all. */
export interface GaussianMixtureJson {
  version: 1;
  dimension: number;
  form: 'isotropic' | 'diagonal' | 'full';
  weights: number[];
  means: number[];
  covariances: number[];
}

const contents = /* @__PURE__ */ new WeakMap<object, Terms>();

/**
 * The function Σⱼ wⱼ exp(−½ (x − μⱼ)ᵀ Σⱼ⁻¹ (x − μⱼ)) in any dimension. Sums, products and convolutions are exact and
 * multiply the terms; `reduce` brings their number down again. It is immutable, and holds no memory in the module.
 *
 * @example
 * const f = new GaussianMixture({ weights: [1, -0.5], means: [0, 1], covariances: [1, 0.25] });
 * const values = f.multiply(f).reduce({ tolerance: 1e-6 }).evaluate([0, 0.5, 1]);
 */
export class GaussianMixture {
  constructor(parts: GaussianMixtureParts) {
    checkOptions(parts ?? null, ['weights', 'means', 'covariances'], 'GaussianMixture');
    contents.set(this, readTerms(parts));
  }

  /** From what `toJSON` gave, after `JSON.parse`. */
  static fromJSON(json: unknown): GaussianMixture {
    return readSaved(json, 'GaussianMixture', ({ dimension, form, weights, means, covariances }) => {
      const d = readInteger(dimension, 'dimension');
      const axes = forms.indexOf(readChoice(form, forms, 'form'));
      const rows = (list: unknown, name: string, depth: number): NDArray => {
        const data = readSavedList(list, name);
        if (data.length % d ** depth) throw invalidArgument(`${name} holds ${data.length} numbers, not whole terms`);
        return { data, shape: [data.length / d ** depth, ...Array<number>(depth).fill(d)], dtype: 'float64' };
      };
      return new GaussianMixture({
        weights: rows(weights, 'weights', 0),
        means: rows(means, 'means', 1),
        covariances: rows(covariances, 'covariances', axes),
      });
    });
  }

  /** The number of terms. */
  get size(): number {
    return termsOf(this).weights.length;
  }

  get dimension(): number {
    return termsOf(this).dimension;
  }

  /** A copy of the weights. */
  get weights(): Float64Array {
    return termsOf(this).weights.slice();
  }

  /** A copy of the means, as `[n, d]`. */
  get means(): NDArray<'float64'> {
    return { data: termsOf(this).means.slice(), shape: [this.size, this.dimension], dtype: 'float64' };
  }

  /** A copy of the covariances, as `[n]`, `[n, d]` or `[n, d, d]`. */
  get covariances(): NDArray<'float64'> {
    const terms = termsOf(this);
    const data = allocateTerms(this.size, terms.dimension, terms.form).covariances;
    for (let at = 0; at < data.length; at += terms.covariances.length) data.set(terms.covariances, at);
    const axes = Array<number>(forms.indexOf(terms.form)).fill(terms.dimension);
    return { data, shape: [this.size, ...axes], dtype: 'float64' };
  }

  /** The values at points. */
  evaluate(points: PointsInput): Float64Array {
    const { data, dimension } = readPoints(points, 'points');
    if (dimension === this.dimension || data.length === 0) return evaluateTerms(termsOf(this), data);
    throw invalidArgument(
      `points have ${dimension} coordinates each, but the mixture has ${this.dimension}; ` +
        `give them as rows, with the shape [count, ${this.dimension}]`,
    );
  }

  /** f + g */
  add(g: GaussianMixture): GaussianMixture {
    return mixtureOf(joinTerms([termsOf(this), partnerOf(this, g)]));
  }

  /** f − g */
  subtract(g: GaussianMixture): GaussianMixture {
    return mixtureOf(joinTerms([termsOf(this), scaleTerms(partnerOf(this, g), -1)]));
  }

  /** f g, with a term for each pair; or f times a number. */
  multiply(g: GaussianMixture | number): GaussianMixture {
    if (typeof g === 'number') return mixtureOf(scaleTerms(termsOf(this), readNumber(g, 'g')));
    return mixtureOf(multiplyTerms(termsOf(this), partnerOf(this, g)));
  }

  /** ∫ f(y) g(x − y) dy, with a term for each pair. */
  convolve(g: GaussianMixture): GaussianMixture {
    return mixtureOf(convolveTerms(termsOf(this), partnerOf(this, g)));
  }

  /** ∫ f over all space. */
  integral(): number {
    return integrate(termsOf(this));
  }

  /** ∫ f g over all space. */
  innerProduct(g: GaussianMixture): number {
    return innerProduct(termsOf(this), partnerOf(this, g));
  }

  /** The function of these axes, counted from 0, that is left when the others are integrated out. */
  marginal(axes: number | readonly number[]): GaussianMixture {
    const kept = [...readRealVector(typeof axes === 'number' ? [axes] : axes, 'axes')];
    const isAxis = (axis: number): boolean => Number.isInteger(axis) && axis >= 0 && axis < this.dimension;
    if (kept.length > 0 && kept.every(isAxis) && new Set(kept).size === kept.length) {
      return mixtureOf(marginalOf(termsOf(this), kept));
    }
    throw invalidArgument(`axes is ${quote(kept)}; name one or more of 0 to ${this.dimension - 1}, each only once`);
  }

  /** A subset of the terms, with new weights, that is within `tolerance` times the largest |f| of f everywhere. */
  reduce(options: ReduceOptions = {}): GaussianMixture {
    return mixtureOf(reduceTerms(termsOf(this), readReduceOptions(options)));
  }

  toJSON(): GaussianMixtureJson {
    const terms = termsOf(this);
    const { dimension, form, weights, means } = terms;
    const covariances = areAlike(terms) ? covarianceOf(terms, 0) : terms.covariances;
    return { version: 1, dimension, form, weights: [...weights], means: [...means], covariances: [...covariances] };
  }
}

/** The terms of an argument that must be a mixture. */
export function termsOf(mixture: unknown, name: string = 'the mixture'): Terms {
  const terms = contents.get(mixture as object);
  if (terms) return terms;
  throw invalidArgument(`${name} must be a GaussianMixture, but is ${quote(mixture)}`);
}

/** A mixture that takes over computed terms, with no copy. */
export function mixtureOf(terms: Terms): GaussianMixture {
  if (!terms.weights.every(Number.isFinite) || !terms.means.every(Number.isFinite)) {
    throw invalidArgument('the result overflows; scale the weights or the coordinates down');
  }
  requireCovariances(terms, "the result's covariances");
  const mixture = Object.create(GaussianMixture.prototype) as GaussianMixture;
  const isShared = terms.form === 'full' && terms.covariances.length > widthOf(terms) && areAlike(terms);
  contents.set(mixture, isShared ? { ...terms, covariances: covarianceOf(terms, 0).slice() } : terms);
  return mixture;
}

function partnerOf(f: GaussianMixture, g: unknown): Terms {
  const terms = termsOf(g, 'g');
  if (terms.dimension === f.dimension) return terms;
  throw invalidArgument(`g has ${terms.dimension} dimensions, but this mixture has ${f.dimension}; they must agree`);
}
