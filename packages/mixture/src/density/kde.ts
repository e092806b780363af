import type { Input, NDArray } from '@offgrid/core-wasm';
import { checkOptions, invalidArgument, progressOptionNames, startProgress } from '@offgrid/core-wasm/internal';
import type { ProgressOptions } from '@offgrid/core-wasm/internal';
import { mixtureOf, type GaussianMixture, type PointsInput } from '../gaussian-mixture.js';
import { defaultMethod, floors, readMixtureTolerance } from '../reduce/options.js';
import { reduceTerms } from '../reduce/reduce.js';
import { mergeTwins } from '../terms/merge-twins.js';
import { Shape } from '../terms/small-matrices.js';
import { alikeTerms, inForm, scaleTerms, type Terms } from '../terms/terms.js';
import { kernelCovariance, type BandwidthRule } from './bandwidth.js';
import { localDimension } from './local-dimension.js';
import { mergeByTiles } from './merge-by-tiles.js';
import { readSamples } from './samples.js';

export interface KdeBandwidthOptions {
  /** A rule's name, the kernel's standard deviation, one for each axis, or its `[d, d]` covariance. Default: `'scott'`. */
  bandwidth?: BandwidthRule | number | PointsInput;
  /** One for each sample, none negative. Only their ratios count. */
  weights?: Input;
}

export interface KdeOptions extends KdeBandwidthOptions, ProgressOptions {
  /** A bound on the difference from the plain sum over the samples, relative to its peak. Default: 1e-6. */
  tolerance?: number;
}

/** The operations that one factorization may take: a few seconds. */
const EFFORT = 4e10;

/**
 * The Gaussian kernel density estimate of samples, as a mixture of far fewer terms than there are samples.
 *
 * @example
 * const density = kde(samples, { bandwidth: 'plug-in' });
 * const values = density.evaluate(points);
 */
export function kde(samples: PointsInput, options: KdeOptions = {}): GaussianMixture {
  checkOptions(options, ['bandwidth', 'weights', 'tolerance', ...progressOptionNames], 'kde');
  const tolerance = readMixtureTolerance(options.tolerance);
  const report = startProgress(options);
  const read = readSamples(samples, options.weights);
  const exact = mergeTwins(
    alikeTerms(read.weights, read.points, read.dimension, kernelCovariance(read, options.bandwidth)),
  );
  const height = Math.exp(-new Shape(exact).of(0).logVolume() - (read.dimension / 2) * Math.log(2 * Math.PI));
  if (!(height > 1e-290 && height < 1e300)) {
    throw invalidArgument("the density's values are too large or too small for double precision; use other units");
  }
  report(0);
  const terms = tolerance < floors.frequency ? exact : shorten(exact, tolerance, report);
  report(1);
  return mixtureOf(scaleTerms(terms, height));
}

/** The `[d, d]` covariance of the kernel that `kde` uses with these options. */
export function kdeBandwidth(samples: PointsInput, options: KdeBandwidthOptions = {}): NDArray<'float64'> {
  checkOptions(options, ['bandwidth', 'weights'], 'kdeBandwidth');
  const read = readSamples(samples, options.weights);
  const { dimension: d } = read;
  const kernel = alikeTerms(Float64Array.of(1), new Float64Array(d), d, kernelCovariance(read, options.bandwidth));
  return { data: inForm(kernel, 'full').covariances, shape: [d, d], dtype: 'float64' };
}

function shorten(exact: Terms, tolerance: number, report: (fraction: number) => void): Terms {
  const { terms, untried } = mergeByTiles(exact, tolerance);
  // A lattice wraps a surface in several layers of nodes, where a subset of the samples needs one.
  const isThin = exact.dimension === 3 && localDimension(exact) < 2.5;
  if (untried <= terms.weights.length / 2 && !isThin) return terms;
  const reduced = reduceTerms(exact, { tolerance, method: defaultMethod(tolerance), effort: EFFORT, report });
  return reduced.weights.length < terms.weights.length ? reduced : terms;
}
