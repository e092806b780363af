import type { Input } from '@offgrid/core-wasm';
import { checkOptions, requireFinite, tabulate } from '@offgrid/core-wasm/internal';
import { readAngles } from '../geometry/read-angles.js';
import { readSinogram, requireViews, widthOf, type RealArray } from '../geometry/stacks.js';
import { readWarn, type WarningOptions } from '../warnings.js';
import { followCentroid } from './follow-centroid.js';
import { matchMirrors, type Estimate } from './match-mirrors.js';
import { findOpposites, type Blend } from './opposite-views.js';

export interface FindCenterOptions extends WarningOptions {
  /** The direction of each view, in radians. */
  angles: Input;
}

const DEGREE = Math.PI / 180;
/** Across a wider gap the centroid is the better guide, if it can be trusted. */
const CLOSE_GAP = 2.5 * DEGREE;
/** Across a wider gap, views cannot be matched with any confidence. */
const WIDEST_GAP = 13 * DEGREE;
/** In columns. */
const LEAST_BLUR = 1.5;
const LEAST_OVERLAP = 4;
/** The lone pair across a half turn's seam is extrapolated, so it is blurred more and must overlap further. */
const MANY_PAIRS = { movementsPerBlur: 8, overlapsPerWidth: 64 };
const ONE_PAIR = { movementsPerBlur: 3, overlapsPerWidth: 10 };

/**
 * The detector column that the axis of rotation projects to, found by matching views with their mirror images half a
 * turn later. A stack gives one centre for all its slices. If the data leave it in doubt, there is a warning.
 *
 * @example
 * const image = reconstruct(sinogram, { angles, center: findCenter(sinogram, { angles }) });
 */
export function findCenter(sinogram: Input, options: FindCenterOptions): number {
  checkOptions(options, ['angles', 'onWarning'], 'findCenter');
  const warn = readWarn(options);
  const input = readSinogram(sinogram);
  const angles = readAngles(options?.angles);
  requireViews(input, angles.length);
  requireFinite(input, 'sinogram');

  const { center, doubt } = estimateCenter(input, angles);
  if (doubt) {
    const message = `the centre ${Number(center.toFixed(2))} is unsure: ${doubt}; check the picture, or give the centre`;
    warn({ code: 'unsure-center', message });
  }
  return center;
}

function estimateCenter(sinogram: RealArray, angles: Float64Array): Estimate {
  const width = widthOf(sinogram);
  const { pairs, gap } = findOpposites(angles);
  const blend = (views: Blend): Float64Array => blendViews(sinogram, angles.length, views);
  if (gap > CLOSE_GAP) {
    const centroid = followCentroid(
      Array.from(angles, (_, view) => blend([[view, 1]])),
      angles,
    );
    if (!centroid.doubt || gap > WIDEST_GAP) return centroid;
  }
  const { movementsPerBlur, overlapsPerWidth } = pairs.length > 1 ? MANY_PAIRS : ONE_PAIR;
  // Detail finer than its own movement from view to view cannot be carried across the gap.
  const blur = Math.max(LEAST_BLUR, (gap * width) / movementsPerBlur);
  const profiles = pairs.map(([a, b]) => [smooth(blend(a), blur), smooth(blend(b), blur)] as const);
  const leastOverlap = Math.max(LEAST_OVERLAP, Math.ceil(width / overlapsPerWidth));
  return matchMirrors(profiles, Math.min(width, leastOverlap));
}

/** The sum over a stack's slices is itself a sinogram about the same axis, with less noise. */
function blendViews(sinogram: RealArray, views: number, blend: Blend): Float64Array {
  const { data } = sinogram;
  const sum = new Float64Array(widthOf(sinogram));
  for (const [view, weight] of blend) {
    for (let start = view * sum.length; start < data.length; start += views * sum.length) {
      for (let d = 0; d < sum.length; d++) sum[d] += weight * data[start + d];
    }
  }
  return sum;
}

/** A Gaussian blur. Past its ends the profile is turned about them, which keeps a slope as it is. */
function smooth(profile: Float64Array, deviation: number): Float64Array {
  const last = profile.length - 1;
  const reach = Math.min(last, Math.ceil(3 * deviation));
  const taps = tabulate(2 * reach + 1, (i) => Math.exp(-0.5 * ((i - reach) / deviation) ** 2));
  const extended = tabulate(profile.length + 2 * reach, (i) => {
    const d = i - reach;
    if (d < 0) return 2 * profile[0] - profile[-d];
    if (d > last) return 2 * profile[last] - profile[2 * last - d];
    return profile[d];
  });
  return tabulate(profile.length, (d) => {
    let sum = 0;
    for (let i = 0; i < taps.length; i++) sum += taps[i] * extended[d + i];
    return sum;
  });
}
