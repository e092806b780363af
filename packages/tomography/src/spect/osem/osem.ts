import {
  CHUNK,
  Scope,
  clamp,
  clear,
  combine,
  invalidArgument,
  kernels,
  rangeOf,
  requireMemory,
  tasksFor,
  type Reals,
} from '@offgrid/core-wasm/internal';
import { arcsOf, directionsOf } from '../../geometry/arcs.js';
import { clearOutsideDisc } from '../../geometry/disc.js';
import { warnOfWedges } from '../../geometry/ray-weights.js';
import type { RealArray } from '../../geometry/stacks.js';
import type { SliceJob } from '../../map-slices.js';
import type { Warn } from '../../warnings.js';
import type { Attenuation } from '../read-attenuation.js';
import { readAtMostViews, type EmissionSettings } from '../settings.js';
import { RayTracer } from './ray-tracer.js';

/** Hudson and Larkin's ordered-subsets expectation maximisation, from a uniform field of view. */
export function osem(job: SliceJob, attenuation: Attenuation, settings: EmissionSettings, count?: number): RealArray {
  const { geometry, precision, radius, iterations, warn } = settings;
  const { angles, size, pixelSize } = geometry;
  const usual = clamp(Math.floor(angles.length / 6), 1, 10);
  const subsets = subsetsOf(angles, readAtMostViews(count ?? usual, 'subsets', angles.length));
  checkCounts(job.input.data, warn);
  warnOfWedges(arcsOf(angles, Math.PI).wedges, warn);
  requireMemory(
    16 * (size + 2) ** 2 * (subsets.length + 3),
    `OSEM on ${size} × ${size} with ${subsets.length} subsets`,
  );

  using scope = new Scope();
  const tracer = new RayTracer(scope, geometry, job.input, subsets.length);
  const { images, sums, sinograms } = tracer;
  const sensitivities = subsets.map(() => scope.reals(precision, images.length));
  const [step, tasks] = [{ images, sums, count: images.length, chunk: CHUNK }, tasksFor(images.length)];
  const start = new Float32Array(size * size).fill(1 / size);
  clearOutsideDisc(start, size, radius);

  return tracer.mapGroups(job, attenuation, ({ sources, targets }, report) => {
    const peaks = sources.map((counts) => Math.max(0, rangeOf(counts)[1]));
    peaks.forEach((peak, i) => {
      if (peak === 0) return;
      tracer.load(sources[i], sinograms, i, 1 / peak);
      tracer.load(start, images, i, 1);
    });
    const reportAt = (round: number, subset: number): void =>
      report((round + (subset + 1) / subsets.length) / (iterations + 1));

    subsets.forEach((views, subset) => {
      clear(sensitivities[subset]);
      tracer.trace('ones', views, sensitivities[subset]);
      combine(sums, 1, sums, 1, sensitivities[subset]);
      reportAt(0, subset);
    });
    kernels[precision].dropUnseen({ ...step, sensitivities: sums }, tasks);
    clear(sums);

    for (let round = 1; round <= iterations; round++) {
      subsets.forEach((views, subset) => {
        tracer.trace('ratios', views);
        kernels[precision].updateActivity({ ...step, sensitivities: sensitivities[subset] }, tasks);
        reportAt(round, subset);
      });
    }
    targets.forEach((target, i) => tracer.unload(target, images, i, peaks[i] / pixelSize));
  });
}

/** Each subset goes evenly round the patient, and the golden ratio keeps successive ones far apart. */
function subsetsOf(angles: Float64Array, count: number): number[][] {
  const ordered = directionsOf(angles, 2 * Math.PI).flatMap(({ views }) => views);
  const turnOf = (subset: number): number => (subset * (Math.sqrt(5) - 1) * 0.5) % 1;
  return Array.from({ length: count }, (_, subset) => subset)
    .sort((a, b) => turnOf(a) - turnOf(b))
    .map((subset) => ordered.filter((_, place) => place % count === subset));
}

/** Subtracting scatter leaves a few counts below zero, and so does a band-limited projection. They are taken as 0. */
function checkCounts(counts: Reals, warn: Warn): void {
  const [low, high] = rangeOf(counts);
  // Values that are not finite get their own message.
  if (!Number.isFinite(low + high) || low >= -1e-6 * high) return;
  const facts = `sinogram has negative values, down to ${Number(low.toPrecision(3))}`;
  if (low < -0.1 * high) throw invalidArgument(`${facts}, but OSEM needs counts; set them to 0, or use another method`);
  warn({ code: 'negative-counts', message: `${facts}; OSEM takes them as 0` });
}
