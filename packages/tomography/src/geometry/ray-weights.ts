import { clamp, tabulate } from '@offgrid/core-wasm/internal';
import type { Warn } from '../warnings.js';
import { arcsOf, describeWedge, isFullTurn, type Wedge } from './arcs.js';
import { reachOf, type Geometry } from './geometry.js';

/** Each ray's share of the integral over a half turn is its view's weight times its column's. */
export interface RayWeights {
  readonly views: Float64Array;
  readonly columns: Float64Array;
  readonly wedges: readonly Wedge[];
}

/** With less imbalance the axis is merely off centre, and opposite views are better used to halve the angular step. */
const LEAST_IMBALANCE = 1.25;

/** Whether this is a full turn about an axis near one end of the detector, made to widen the field of view. */
export function hasOffsetAxis(geometry: Geometry): boolean {
  const reach = reachOf(geometry);
  return reach > LEAST_IMBALANCE * (geometry.detectors - 1 - reach) + 1 && isFullTurn(geometry.angles);
}

export function weighRays(geometry: Geometry): RayWeights {
  const isOffset = hasOffsetAxis(geometry);
  const { weights: views, wedges } = arcsOf(geometry.angles, isOffset ? 2 * Math.PI : Math.PI);
  return { views, wedges, columns: isOffset ? blendOverlap(geometry) : new Float64Array(geometry.detectors).fill(1) };
}

/** A ray near the axis is measured twice, at t and at −t. The two weights add up to 1, and vanish at the near edge. */
function blendOverlap({ detectors, center }: Geometry): Float64Array {
  const side = center < (detectors - 1) / 2 ? 1 : -1;
  const overlap = Math.max(0.5, Math.min(center, detectors - 1 - center));
  return tabulate(detectors, (column) => {
    const u = clamp((side * (column - center)) / overlap, -1, 1);
    // The odd polynomial that reaches ±1 with three derivatives zero.
    return 0.5 + (u * (35 - u * u * (35 - u * u * (21 - 5 * u * u)))) / 32;
  });
}

export function warnOfWedges(wedges: readonly Wedge[], warn: Warn): void {
  if (wedges.length === 0) return;
  const ranges = wedges.map(describeWedge);
  warn({
    code: 'missing-wedge',
    message: `there is a missing wedge, with no view ${ranges.join(' or ')}; edges along those rays will be lost`,
  });
}
