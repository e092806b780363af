import type { Input } from '@offgrid/core-wasm';
import { checkOptions } from '@offgrid/core-wasm/internal';
import type { RealArray } from '../geometry/stacks.js';
import { quantile, sampleValues } from '../statistics.js';
import { readProjections } from './frames.js';
import { normalizeCounts, readDark, readMeanFrame } from './normalize-counts.js';

export interface FlatFieldOptions {
  /** The beam with no sample: one frame, or several along a first axis, which are averaged. */
  flats: Input;
  /** No beam, in the same form. Default: zero. */
  darks?: Input;
}

export interface FlatFieldResult {
  /** Positive and finite everywhere, in the projections' shape. */
  transmission: RealArray;
  /** Detector pixels whose flat is no brighter than their dark. They are interpolated in every view. */
  deadPixels: number;
  /** Other samples that were at or below the dark, or not finite, and were interpolated. */
  badSamples: number;
}

/** A pixel that responds less than this share of a typical one shows only noise. */
const LEAST_RESPONSE = 1e-3;

/**
 * Turns counts into transmission: (counts − dark) / (flat − dark). The projections are `[angles, rows, detectors]`, or
 * `[angles, detectors]` for one row.
 *
 * @example
 * const { transmission } = correctFlatField(projections, { flats, darks });
 * const sinograms = toSinograms(minusLog(transmission));
 */
export function correctFlatField(projections: Input, options: FlatFieldOptions): FlatFieldResult {
  checkOptions(options, ['flats', 'darks'], 'correctFlatField');
  const counts = readProjections(projections);
  const dark = readDark(options?.darks, counts);
  const flat = readMeanFrame(options?.flats, counts, 'flats');

  const responses = sampleValues(flat.length, (pixel) => flat[pixel] - dark[pixel]);
  const live = responses.filter((response) => response > 0 && response < Infinity);
  const least = live.length > 0 ? LEAST_RESPONSE * quantile(live, 0.5) : 0;
  const gains = new Float64Array(flat.length);
  let deadPixels = 0;
  for (let pixel = 0; pixel < flat.length; pixel++) {
    const response = flat[pixel] - dark[pixel];
    if (response > least && response < Infinity) gains[pixel] = 1 / response;
    else deadPixels++;
  }

  const { transmission, replaced } = normalizeCounts(counts, { dark, gains });
  return { transmission, deadPixels, badSamples: replaced - deadPixels * counts.shape[0] };
}
