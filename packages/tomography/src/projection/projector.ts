import {
  Scope,
  kernels,
  nextFastLength,
  rowTasks,
  transformLines,
  type LineSide,
  type Precision,
  type Reals,
} from '@offgrid/core-wasm/internal';
import { ModeTransform, pointsOf } from '@offgrid/nufft/internal';
import { cornerOf, reachOf, type Geometry } from '../geometry/geometry.js';
import { TiltedSpectrum } from '../spect/exponential/tilted-spectrum.js';
import {
  halfCount,
  halfWeights,
  mirroredViews,
  requireRoomForSpectra,
  shiftFactors,
  shiftSpectra,
} from './half-spectrum.js';

export interface Accuracy {
  readonly precision: Precision;
  readonly tolerance: number;
}

/** The NUFFT's error is even over the spectrum, and the detector keeps only part of each line. */
const TOLERANCE_SHARE = 0.5;

/** Sampling a spectrum repeats the view. This period keeps every copy of the image off the detector. */
export function clearPeriodOf(geometry: Geometry): number {
  return Math.max(geometry.detectors, cornerOf(geometry.size) + reachOf(geometry) + 2);
}

/**
 * The Radon transform and its exact adjoint, between arrays in the module. A projection's spectrum is a line through
 * the image's spectrum, so each is one NUFFT and one FFT of every view. With `mu` the rays have the weight exp(μs),
 * the lines leave the real plane, and a Laplace transform takes the NUFFT's place.
 */
export class Projector {
  readonly #geometry: Geometry;
  readonly #precision: Precision;
  readonly #period: number;
  readonly #transform: Pick<ModeTransform, 'toPoints' | 'toFrequencies'>;
  readonly #factors: Reals;
  readonly #mirrored: Uint8Array;

  constructor(
    scope: Scope,
    geometry: Geometry & { readonly mu?: number },
    { precision, tolerance }: Accuracy,
    leastPeriod: number = clearPeriodOf(geometry),
  ) {
    const { angles, size, center, pixelSize, mu = 0 } = geometry;
    const period = (this.#period = nextFastLength(leastPeriod));
    const [views, count] = [angles.length, halfCount(period)];
    requireRoomForSpectra(geometry, count);
    this.#geometry = geometry;
    this.#precision = precision;

    const mirrored = mirroredViews(angles);
    const steps = new Float64Array(2 * views);
    angles.forEach((angle, view) => {
      const step = ((mirrored[view] ? -2 : 2) * Math.PI) / period;
      steps[2 * view] = step * -Math.sin(angle);
      steps[2 * view + 1] = step * Math.cos(angle);
    });
    const [first, second] = [0, 1].map(() => scope.allocate(Float64Array, views * count));
    const { chunk, tasks } = rowTasks(views, count);
    const job = { steps: scope.copy(Float64Array, steps), first, second, views, count, chunk };
    kernels.double.makePolarPoints(job, tasks);
    if (mu === 0) {
      const transform = (this.#transform = ModeTransform.create(scope, {
        points: pointsOf([first, second], 'points'),
        modes: [size, size],
        precision,
        tolerance: TOLERANCE_SHARE * tolerance,
      }));
      if (!transform.borrowsPoints) for (const axis of [first, second]) scope.free(axis);
    } else {
      this.#transform = new TiltedSpectrum(scope, geometry, [first, second], TOLERANCE_SHARE * tolerance);
    }

    const weights = halfWeights(period).map((weight) => weight * pixelSize);
    this.#factors = scope.copyReals(precision, shiftFactors(weights, period, center - Math.round(center)));
    this.#mirrored = scope.copy(Uint8Array, mirrored);
  }

  project(image: Reals, sinogram: Reals): void {
    using scope = new Scope();
    const { spectra, views, ...lines } = this.#lines(scope, sinogram);
    this.#transform.toPoints(image, spectra.data, { sign: -1, real: true });
    shiftSpectra(spectra.data, this.#factors, this.#mirrored);
    transformLines({ ...lines, sign: 1, source: spectra, target: views });
  }

  backproject(sinogram: Reals, image: Reals): void {
    using scope = new Scope();
    const { spectra, views, ...lines } = this.#lines(scope, sinogram);
    transformLines({ ...lines, sign: -1, source: views, target: spectra });
    shiftSpectra(spectra.data, this.#factors, this.#mirrored, true);
    this.#transform.toFrequencies(spectra.data, image, { sign: 1, real: true });
  }

  #lines(scope: Scope, sinogram: Reals): { length: number; innerCount: number; spectra: LineSide; views: LineSide } {
    const { angles, detectors, center } = this.#geometry;
    const count = halfCount(this.#period);
    return {
      length: this.#period,
      innerCount: angles.length,
      spectra: { data: scope.complexes(this.#precision, angles.length * count), count },
      views: { data: sinogram, real: true, count: detectors, first: -Math.round(center) },
    };
  }
}
