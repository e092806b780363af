import { invalidArgument, quote } from '@offgrid/core-wasm/internal';
import { arcsOf, coversPeriod, describeWedge, directionsOf, gapsOf, isFullTurn } from '../geometry/arcs.js';
import { warnOfWedges } from '../geometry/ray-weights.js';
import type { Warn } from '../warnings.js';

/** The arc that each view stands for. With attenuation opposite views differ, so a formula needs them all. */
export function weighFullTurn(angles: Float64Array, user: string, warn: Warn): Float64Array {
  if (!isFullTurn(angles)) {
    throw invalidArgument(
      `${user} needs views that cover a full turn of 360°, but ${describeGap(angles, 2 * Math.PI)}; ` +
        `from 180°, reconstruct with the method ${quote('iterative')}`,
    );
  }
  return weigh(angles, 2 * Math.PI, warn);
}

/** The same, where a view also stands for the one opposite. */
export function weighHalfTurn(angles: Float64Array, warn: Warn): Float64Array {
  if (!coversPeriod(angles, Math.PI)) {
    throw invalidArgument(
      `the method ${quote('iterative')} needs views that cover a half turn of 180°, but ` +
        `${describeGap(angles, Math.PI)}; only the method ${quote('osem')} works with less`,
    );
  }
  return weigh(angles, Math.PI, warn);
}

function weigh(angles: Float64Array, period: number, warn: Warn): Float64Array {
  const { weights, wedges } = arcsOf(angles, period);
  warnOfWedges(wedges, warn);
  return weights;
}

function describeGap(angles: Float64Array, period: number): string {
  const directions = directionsOf(angles, period);
  const gaps = gapsOf(directions, period);
  const widest = gaps.indexOf(gaps.reduce((a, b) => Math.max(a, b)));
  return `there is none ${describeWedge({ from: directions[widest].angle, width: gaps[widest] })}`;
}
