import { Scope, tabulate, type Precision, type Reals } from '@offgrid/core-wasm/internal';
import { filterResponse } from '../filter/filters.js';
import { ViewFilter } from '../filter/view-filter.js';
import { clearOutsideDisc } from '../geometry/disc.js';
import { cornerOf, reachOf } from '../geometry/geometry.js';
import type { SliceMap } from '../map-slices.js';
import { nextPeriod } from '../projection/half-spectrum.js';
import { Projector, type Accuracy } from '../projection/projector.js';
import type { Settings } from './settings.js';

/** Filtered views, each of 2 · reach + 1 samples with the axis in the middle, and the image that they are summed into. */
export interface Backprojection extends Accuracy {
  readonly angles: Float64Array;
  readonly size: number;
  /** Only the pixels within it must be right. Beyond it the views fade smoothly to zero. */
  readonly radius: number;
  readonly reach: number;
}

export type BackprojectorMaker = (scope: Scope, backprojection: Backprojection) => SliceMap;

/** The samples over which a filtered view fades. native/tomography/backproject.c needs at least 24. */
export const FADE = 24;

/**
 * The three direct methods filter alike, and differ only in how they sum the views. The ramp needs a period of twice
 * the detector's width, but the sum does not. So the filtered views are cut back to the image's shadow first, which
 * halves the number of frequencies to sum.
 */
export function filteredBackprojection(
  scope: Scope,
  settings: Pick<Settings, 'geometry' | 'weights' | 'filter' | 'padsEdges' | 'radius' | 'tolerances'>,
  precision: Precision,
  makeBackprojector: BackprojectorMaker,
  responseOf = (period: number): Float64Array => filterResponse(settings.filter, period),
): SliceMap {
  const { geometry, weights, padsEdges } = settings;
  const { angles, detectors, size, center, pixelSize } = geometry;
  const radius = Math.min(settings.radius, cornerOf(size));
  const reach = Math.floor(radius) + FADE;
  const tolerance = settings.tolerances[precision];
  const backproject = makeBackprojector(scope, { angles, size, radius, reach, precision, tolerance });

  const farthest = Math.floor(radius) + Math.floor(reachOf(geometry));
  const period = nextPeriod(Math.max(2 * farthest, 2 * detectors, 2 * reach + 1));
  const viewFilter = new ViewFilter(scope, {
    precision,
    weights,
    pad: padsEdges ? Math.floor(detectors / 2) : 0,
    period,
    response: responseOf(period).map((gain) => gain / pixelSize),
    start: center - reach,
    window: fadingWindow(reach),
  });

  return (sinogram, image, report) => {
    using temporary = new Scope();
    const filtered = temporary.reals(precision, angles.length * (2 * reach + 1));
    viewFilter.apply(sinogram, filtered);
    backproject(filtered, image, report);
    clearOutsideDisc(image, size, settings.radius);
  };
}

/** The polar algorithm of Potts and Steidl: one two-dimensional NUFFT of all the views' spectra. */
export function polarBackprojector(scope: Scope, backprojection: Backprojection, mu: number = 0): SliceMap {
  const { angles, size, radius, reach } = backprojection;
  const geometry = { angles, size, detectors: 2 * reach + 1, center: reach, pixelSize: 1, mu };
  const projector = new Projector(scope, geometry, backprojection, radius + reach + 1);
  return (views: Reals, image: Reals) => projector.backproject(views, image);
}

/** 1, with ends that are the integral of a bump whose spectrum is below 1e-10 from a third of a cycle per sample. */
export function fadingWindow(reach: number): Float64Array {
  const bump = tabulate(FADE, (i) => Math.exp(24 * Math.sqrt(1 - ((2 * i + 1) / FADE - 1) ** 2)));
  for (let i = 1; i < FADE; i++) bump[i] += bump[i - 1];
  return tabulate(2 * reach + 1, (i) => bump[Math.min(FADE - 1, i, 2 * reach - i)] / bump[FADE - 1]);
}
