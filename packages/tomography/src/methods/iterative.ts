import {
  Scope,
  clamp,
  findPeak,
  multiplyBy,
  rescale,
  tabulate,
  type Precision,
  type Progress,
  type Reals,
} from '@offgrid/core-wasm/internal';
import { conjugateGradients } from '../conjugate-gradients.js';
import { clearOutsideDisc } from '../geometry/disc.js';
import { reachOf, type Geometry } from '../geometry/geometry.js';
import { hasOffsetAxis } from '../geometry/ray-weights.js';
import type { SliceMap } from '../map-slices.js';
import { Projector } from '../projection/projector.js';
import { mean } from '../statistics.js';
import type { Settings } from './settings.js';

/** The pixels that an iterative method solves for, and their projector, with lengths in pixels. */
export interface Domain {
  readonly size: number;
  readonly precision: Precision;
  forward(image: Reals, sinogram: Reals): void;
  back(sinogram: Reals, image: Reals): void;
  /** Zeroes the pixels that are not solved for. */
  restrict(image: Reals): void;
}

/** It may overwrite the sinogram. One unit of the image that it makes is `unit` of the caller's. */
export type Solver = (sinogram: Reals, image: Reals, report: Progress, unit: number) => void;
export type SolverMaker = (scope: Scope, domain: Domain, settings: Settings) => Solver;

/** Fitted: where the image's shadow ends, a sinogram with more than this share of its peak has a sample that goes on. */
const SPILL = 0.02;
/** How far such a sample is taken to reach, in units of the detector's own reach. */
const WIDER = 1.5;

/**
 * Fits an image to a sinogram. If the sample spills out of the image, the fit would pile the rest up at the rim, so
 * a wider image is solved for and then cropped.
 */
export function iterativeMethod(
  scope: Scope,
  settings: Settings,
  precision: Precision,
  makeSolver: SolverMaker,
): SliceMap {
  const { geometry, radius } = settings;
  const solverOn = (owner: Scope, size: number, support: number): Solver => {
    const accuracy = { precision, tolerance: settings.tolerances[precision] };
    const projector = new Projector(owner, { ...geometry, size, pixelSize: 1 }, accuracy);
    const restrict = (image: Reals): void => clearOutsideDisc(image, size, support);
    const forward = (image: Reals, sinogram: Reals): void => projector.project(image, sinogram);
    const back = (sinogram: Reals, image: Reals): void => {
      projector.backproject(sinogram, image);
      restrict(image);
    };
    return makeSolver(owner, { size, precision, forward, back, restrict }, settings);
  };
  const { size } = geometry;
  const solve = solverOn(scope, size, radius);

  return (sinogram, image, report) => {
    const unit = rescale(sinogram) / geometry.pixelSize;
    if (spills(sinogram, geometry, settings.padsEdges)) {
      using temporary = new Scope();
      const support = (settings.padsEdges ? WIDER : 1) * reachOf(geometry) + 0.5;
      const border = Math.max(0, Math.ceil(support - size / 2));
      const wideSize = size + 2 * border;
      const wide = temporary.reals(precision, wideSize ** 2);
      solverOn(temporary, wideSize, support)(sinogram, wide, report, unit);
      for (let row = 0; row < size; row++) {
        const start = (row + border) * wideSize + border;
        image.set(wide.subarray(start, start + size), row * size);
      }
      clearOutsideDisc(image, size, radius);
    } else {
      solve(sinogram, image, report, unit);
    }
    multiplyBy(unit, image);
  };
}

/** Looks just outside the image's shadow, or at the end of the detector if that comes first and may cut the sample. */
function spills(sinogram: Reals, geometry: Geometry, mayBeCut: boolean): boolean {
  const { angles, detectors, center, size } = geometry;
  // With an offset axis the short side always ends inside the sample.
  const sides = hasOffsetAxis(geometry) ? [center < detectors / 2 ? 1 : -1] : [1, -1];
  const beyond = tabulate(angles.length, (view) => {
    const shadow = (size / 2) * (Math.abs(Math.cos(angles[view])) + Math.abs(Math.sin(angles[view]))) + 2;
    return mean(
      sides.map((side) => {
        const column = Math.round(center + side * shadow);
        const nearest = clamp(column, 0, detectors - 1);
        return nearest === column || mayBeCut ? sinogram[view * detectors + nearest] : 0;
      }),
    );
  });
  return Math.abs(mean(beyond)) > SPILL * findPeak(sinogram);
}

/** Plain least squares. Stopping early is its only regularisation. */
export function leastSquaresSolver(_: Scope, domain: Domain, { iterations, tolerances }: Settings): Solver {
  const problem = { ...domain, iterations, tolerance: tolerances[domain.precision] };
  return (sinogram, image, report) => void conjugateGradients(problem, sinogram, image, report);
}
