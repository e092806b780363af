import { Scope, type Precision } from '@offgrid/core-wasm/internal';
import { FADE, fadingWindow } from '../filter/fading-window.js';
import { filterResponse } from '../filter/filters.js';
import { ViewFilter } from '../filter/view-filter.js';
import { clearOutsideDisc } from '../geometry/disc.js';
import { cornerOf, reachOf } from '../geometry/geometry.js';
import type { SliceMap } from '../map-slices.js';
import { nextPeriod } from '../projection/half-spectrum.js';
import type { Accuracy } from '../projection/projector.js';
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
