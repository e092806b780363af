import {
  Scope,
  clamp,
  clear,
  combine,
  dot,
  findPeak,
  kernels,
  multiplyBy,
  nextFastLength,
  precisionOf,
  rowTasks,
  tabulate,
  type Reals,
} from '@offgrid/core-wasm/internal';
import { filterResponse } from '../filter/filters.js';
import { ViewFilter } from '../filter/view-filter.js';
import { directionsOf } from '../geometry/arcs.js';
import { mean, quantile, sampleValues } from '../statistics.js';
import type { Domain, Solver } from './iterative.js';
import type { Settings } from './settings.js';

const POWER_ITERATIONS = 10;
/** The power method comes at the largest eigenvalue from below. */
const STEP_MARGIN = 1.15;
/** Each denoising starts from the last one's field, so a few steps are enough. */
const DENOISING_STEPS = 6;
/** Fitted on phantoms: the default weight's shares of the first image's peak and of its noise. */
const PEAK_SHARE = 0.003;
const NOISE_SHARE = 0.6;
/** Chambolle's projection converges for steps up to a quarter. */
const DENOISING_STEP = 0.24;
/** The median size of a second difference of normal noise with deviation 1. */
const MEDIAN_SECOND_DIFFERENCE = 0.6745 * Math.sqrt(6);

/**
 * Minimises ½ ‖A x − b‖² + λ TV(x) by Beck and Teboulle's accelerated proximal gradients.
 *
 * The norm is weighted by the ramp, up to the frequency at which neighbouring views no longer overlap. That brings
 * every eigenvalue which the views measure close to 1, so it converges in tens of steps and λ is in the image's units.
 */
export function totalVariationSolver(scope: Scope, domain: Domain, settings: Settings): Solver {
  const { size, precision } = domain;
  const { detectors } = settings.geometry;
  const { views } = settings.weights;
  const period = nextFastLength(2 * detectors);
  const copies = views.length / directionsOf(settings.geometry.angles, Math.PI).length;
  const overlap = 1 / (copies * mean(views) * size);
  // A detector's aliasing lies near its highest frequency, so the fit trusts that least.
  const response = filterResponse('ramp', period).map(
    (gain, k) => Math.min(gain, overlap) * Math.cos((Math.PI * k) / period),
  );
  const ones = new Float64Array(detectors).fill(1);
  const weights = { views, columns: ones };
  const filter = new ViewFilter(scope, { precision, weights, pad: 0, period, response, start: 0, window: ones });
  const pullBack = (sinogram: Reals, image: Reals): void => {
    filter.apply(sinogram, sinogram);
    domain.back(sinogram, image);
  };
  const step = 1 / (STEP_MARGIN * largestEigenvalue(domain, views.length * detectors, pullBack));
  const noiseGain = Math.sqrt(
    views.reduce((sum, weight) => sum + weight ** 2, 0) * mean(response.map((gain) => gain ** 2)),
  );

  return (sinogram, image, report, unit) => {
    using temporary = new Scope();
    const [ahead, next, gradient] = [0, 1, 2].map(() => temporary.reals(precision, size * size));
    const residual = temporary.copyReals(precision, sinogram);
    const chooseWeight = (): number => {
      pullBack(residual, gradient);
      return PEAK_SHARE * findPeak(gradient) + NOISE_SHARE * noiseGain * noiseOf(sinogram);
    };
    const weight = settings.regularization === undefined ? chooseWeight() : settings.regularization / unit;
    const denoise = denoiser(temporary, size, next, step * weight, settings.nonNegative);

    clear(image);
    clear(ahead);
    for (let done = 0; done < settings.iterations; done++) {
      domain.forward(ahead, residual);
      combine(residual, 1, residual, -1, sinogram);
      pullBack(residual, gradient);
      combine(ahead, 1, ahead, -step, gradient);
      denoise(ahead);
      domain.restrict(next);
      const momentum = done / (done + 4);
      combine(ahead, 1 + momentum, next, -momentum, image);
      image.set(next);
      report((done + 1) / settings.iterations);
    }
  };
}

function largestEigenvalue(domain: Domain, rays: number, pullBack: (sinogram: Reals, image: Reals) => void): number {
  using scope = new Scope();
  const sinogram = scope.reals(domain.precision, rays);
  // A chirp has every frequency in it.
  const image = scope.copyReals(
    domain.precision,
    tabulate(domain.size ** 2, (i) => Math.cos((i * i) % 1000003)),
  );
  let norm = Math.sqrt(dot(image, image));
  for (let done = 0; done < POWER_ITERATIONS; done++) {
    multiplyBy(1 / norm, image);
    domain.forward(image, sinogram);
    pullBack(sinogram, image);
    norm = Math.sqrt(dot(image, image));
  }
  return norm;
}

/** The standard deviation of white noise, from the median size of some second differences along the detector. */
function noiseOf(sinogram: Reals): number {
  if (sinogram.length < 3) return 0;
  const differences = sampleValues(sinogram.length - 2, (i) =>
    Math.abs(sinogram[i] - 2 * sinogram[i + 1] + sinogram[i + 2]),
  );
  return quantile(differences, 0.5) / MEDIAN_SECOND_DIFFERENCE;
}

/** Gives a function that writes to `image` the minimiser of ½ ‖x − noisy‖² + weight · TV(x), nearly. */
function denoiser(
  scope: Scope,
  size: number,
  image: Reals,
  given: number,
  nonNegative: boolean,
): (noisy: Reals) => void {
  const { applyVariationField, advanceVariationField } = kernels[precisionOf(image)];
  const [across, down] = [0, 1].map(() =>
    scope
      .reals(precisionOf(image), size * (size + 1))
      .fill(0)
      .subarray(size),
  );
  const { chunk, tasks } = rowTasks(size, size);
  // The data are of order 1, so a weight outside these bounds acts as the bound does, and might overflow.
  const weight = clamp(given, 1e-15, 1e15);
  const job = {
    image,
    across,
    down,
    size,
    chunk,
    weight,
    step: DENOISING_STEP / weight,
    floor: nonNegative ? 0 : -Infinity,
  };
  return (noisy) => {
    applyVariationField({ ...job, noisy }, tasks);
    for (let done = 0; done < DENOISING_STEPS; done++) {
      advanceVariationField({ ...job, noisy }, tasks);
      applyVariationField({ ...job, noisy }, tasks);
    }
  };
}
