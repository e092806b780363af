import {
  LANES,
  Scope,
  clear,
  kernels,
  nextFastLength,
  tasksFor,
  transformLines,
  type Jobs,
  type LineSide,
  type LineTransform,
  type Precision,
  type Reals,
} from '@offgrid/core-wasm/internal';
import { cornerOf, viewVectorsOf, type Geometry } from '../../geometry/geometry.js';
import { halfCount, halfWeights, shiftFactors } from '../../projection/half-spectrum.js';
import { clearPeriodOf, type Accuracy } from '../../projection/projector.js';
import { BATCH, type Batch } from './view-weights.js';

const CELLS_PER_PIXEL = 4;
const ROWS_PER_TASK = 16;

/**
 * `Projector` with a weight for every pixel in every view, and its exact adjoint. No slice theorem holds for that, so
 * each view is a 1-D non-uniform transform of all the pixels. Short Taylor series do it at a few products a pixel.
 */
export class WeightedProjector {
  readonly #geometry: Geometry;
  readonly #precision: Precision;
  readonly #period: number;
  readonly #directions: Float64Array;
  readonly #rays: Omit<Jobs['projectWeighted'], 'image' | 'weights' | 'directions' | 'views'> & { cells: Reals };
  readonly #series: Omit<Jobs['sumTaylorTerms'], 'adjoint'> & { parts: Reals; spectra: Reals };

  constructor(scope: Scope, geometry: Geometry, accuracy: Accuracy, leastPeriod: number = clearPeriodOf(geometry)) {
    const { angles, size } = geometry;
    const { precision } = accuracy;
    const period = nextFastLength(leastPeriod);
    const [terms, pitch] = [termsFor(accuracy), 4 * Math.ceil(halfCount(period) / 4)];
    const reach = Math.ceil(CELLS_PER_PIXEL * cornerOf(size)) + 1;
    this.#geometry = geometry;
    this.#precision = precision;
    this.#period = period;
    this.#directions = scope.copy(Float64Array, viewVectorsOf(angles, CELLS_PER_PIXEL));
    const cells = scope.reals(precision, BATCH * (2 * reach + 1) * terms);
    this.#rays = { cells, size, reach, terms, chunk: ROWS_PER_TASK };
    const [parts, spectra] = [terms, 1].map((rows) => scope.complexes(precision, BATCH * rows * pitch));
    for (const array of [parts, spectra]) clear(array);
    const factors = scope.copyReals(precision, taylorFactors(geometry, period, terms, pitch));
    this.#series = { parts, spectra, factors, terms, pitch };
  }

  /** Writes the batch's rows of the sinogram. */
  project(image: Reals, weights: Reals, batch: Batch, sinogram: Reals): void {
    const { fine, cells, parts, coarse, spectra, views } = this.#lines(batch, sinogram);
    kernels[this.#precision].projectWeighted(this.#job(image, weights, batch), batch.count);
    transformLines({ ...fine, sign: -1, source: cells, target: parts });
    kernels[this.#precision].sumTaylorTerms({ ...this.#series, adjoint: false }, batch.count);
    transformLines({ ...coarse, sign: 1, source: spectra, target: views });
  }

  /** Adds the batch's rows of the sinogram to the image. */
  backproject(sinogram: Reals, weights: Reals, batch: Batch, image: Reals): void {
    const { fine, cells, parts, coarse, spectra, views } = this.#lines(batch, sinogram);
    transformLines({ ...coarse, sign: -1, source: views, target: spectra });
    kernels[this.#precision].sumTaylorTerms({ ...this.#series, adjoint: true }, batch.count);
    transformLines({ ...fine, sign: 1, source: parts, target: cells });
    const tasks = tasksFor(this.#geometry.size, ROWS_PER_TASK);
    kernels[this.#precision].backprojectWeighted(this.#job(image, weights, batch), tasks);
  }

  #job(image: Reals, weights: Reals, { first, count }: Batch): Jobs['projectWeighted'] {
    return { ...this.#rays, image, weights, directions: this.#directions.subarray(2 * first), views: count };
  }

  #lines({ first, count: viewCount }: Batch, sinogram: Reals): Lines {
    const { detectors, center } = this.#geometry;
    const { cells, reach, terms } = this.#rays;
    const { parts, spectra, pitch } = this.#series;
    const [count, width] = [halfCount(this.#period), 2 * reach + 1];
    return {
      fine: { length: CELLS_PER_PIXEL * this.#period, innerCount: terms, outerCount: viewCount },
      cells: {
        data: cells,
        real: true,
        count: width,
        first: -reach,
        step: terms,
        innerStep: 1,
        outerStep: width * terms,
      },
      parts: { data: parts, count, innerStep: pitch, outerStep: terms * pitch },
      coarse: { length: this.#period, innerCount: viewCount },
      spectra: { data: spectra, count, innerStep: pitch },
      views: { data: sinogram.subarray(first * detectors), real: true, count: detectors, first: -Math.round(center) },
    };
  }
}

type Lines = Record<'fine' | 'coarse', Pick<LineTransform, 'length' | 'innerCount' | 'outerCount'>> &
  Record<'cells' | 'parts' | 'spectra' | 'views', LineSide>;

/** Whole vectors of terms, until the next one's mean over a cell and over the band is below half the tolerance. */
function termsFor({ precision, tolerance }: Accuracy): number {
  let terms = 0;
  let next = 1;
  while (terms % LANES[precision] !== 0 || next / (2 * terms + 1) > Math.max(tolerance, 1e-15) / 2) {
    next *= Math.PI / (2 * CELLS_PER_PIXEL) / ++terms;
  }
  return terms;
}

/** Row m is (−iσ)ᵐ / m!, with σ in radians per cell, times the factors that `Projector` puts on a view's spectrum. */
function taylorFactors({ center, pixelSize }: Geometry, period: number, terms: number, pitch: number): Float64Array {
  const factors = new Float64Array(2 * terms * pitch);
  const weights = halfWeights(period).map((weight) => weight * pixelSize);
  factors.set(shiftFactors(weights, period, center - Math.round(center)));
  for (let at = pitch; at < terms * pitch; at++) {
    const ratio = (2 * Math.PI * (at % pitch)) / (CELLS_PER_PIXEL * period * Math.floor(at / pitch));
    factors[2 * at] = ratio * factors[2 * (at - pitch) + 1];
    factors[2 * at + 1] = -ratio * factors[2 * (at - pitch)];
  }
  return factors;
}
