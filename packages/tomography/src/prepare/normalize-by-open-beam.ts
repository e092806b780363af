import type { Input } from '@offgrid/core-wasm';
import { checkOptions, invalidArgument, quote, readInteger, tabulate } from '@offgrid/core-wasm/internal';
import { widthOf, type RealArray } from '../geometry/stacks.js';
import { mean, quantile, runningMedian } from '../statistics.js';
import { readWarn, type WarningOptions } from '../warnings.js';
import { frameSizeOf, meanFrame, readProjections } from './frames.js';
import { normalizeCounts, readDark } from './normalize-counts.js';

/** How many columns at the left and at the right of the detector never see the sample. */
export type Margin = readonly [left: number, right: number];

export interface OpenBeamOptions extends WarningOptions {
  /** Default: found from the data. */
  margin?: Margin;
  /** No beam: one frame, or several along a first axis, which are averaged. Default: zero. */
  darks?: Input;
}

export interface OpenBeamResult {
  /** Positive and finite everywhere, in the projections' shape. */
  transmission: RealArray;
  /** The margin that was used. It is `[0, 0]` if none was found. */
  margin: Margin;
  /** Samples that were at or below the dark, or not finite, and were interpolated. */
  badSamples: number;
}

/** Fitted: an edge this much darker than the brightest columns is still taken for an uneven open beam. */
const DIMMEST_EDGE = 0.9;
/** The margin ends where the counts have fallen by this share of the edge's. */
const FIRST_SHADOW = 0.02;

/**
 * Turns counts into transmission where there is no flat field. Each row of each view is divided by its own mean over
 * the columns that the sample never covers, which also removes the beam's flicker.
 *
 * @example
 * const { transmission, margin } = normalizeByOpenBeam(counts);
 */
export function normalizeByOpenBeam(projections: Input, options?: OpenBeamOptions): OpenBeamResult {
  checkOptions(options, ['margin', 'darks', 'onWarning'], 'normalizeByOpenBeam');
  const warn = readWarn(options);
  const counts = readProjections(projections);
  const width = widthOf(counts);
  const dark = readDark(options?.darks, counts);
  const darkColumns = meanFrame(dark, width);
  const profile = meanFrame(counts.data, width).map((value, column) => value - darkColumns[column] || 0);
  const margin = options?.margin === undefined ? findMargin(profile) : readMargin(options.margin, width);

  const hasMargin = margin[0] + margin[1] > 0;
  if (!hasMargin) {
    warn({
      code: 'no-open-beam',
      message:
        'neither edge of the detector sees the open beam, so the brightest columns stand in for it; values are low',
    });
  }
  const rowGains = hasMargin ? openLevels(counts, dark, margin).map((level) => 1 / level) : undefined;
  const gains = new Float64Array(dark.length).fill(hasMargin ? 1 : 1 / quantile(profile, 0.99));
  const { transmission, replaced } = normalizeCounts(counts, { dark, gains, rowGains });
  return { transmission, margin, badSamples: replaced };
}

function readMargin(margin: unknown, width: number): Margin {
  if (Array.isArray(margin) && margin.length === 2) {
    const [left, right] = margin.map((columns, side) => readInteger(columns, `margin[${side}]`, 0));
    if (left + right <= width) return [left, right];
  }
  throw invalidArgument(`margin is ${quote(margin)}; give [left, right], at most ${width} columns in all`);
}

/** From the mean counts of each column. */
function findMargin(profile: Float64Array): Margin {
  // A running median passes over dead and hot columns.
  const smooth = runningMedian(profile, Math.min(3, profile.length >> 4));
  const brightest = quantile(smooth, 0.99);
  const [left, right] = [smooth, smooth.slice().reverse()].map((columns) => {
    if (!(columns[0] > 0 && columns[0] >= DIMMEST_EDGE * brightest)) return 0;
    const shadow = columns.findIndex((value) => value < (1 - FIRST_SHADOW) * columns[0]);
    // The sample's shadow starts before it is deep enough to notice.
    const clear = Math.floor(0.75 * (shadow < 0 ? columns.length / 2 : Math.min(shadow, columns.length / 2)));
    return clear >= Math.max(1, columns.length / 100) ? clear : 0;
  });
  return [left, right];
}

/** The open beam's counts in each row of each view, leaving out what is dead or not finite. */
function openLevels(counts: RealArray, dark: Float64Array, [left, right]: Margin): Float64Array {
  const width = widthOf(counts);
  const frameSize = frameSizeOf(counts);
  const open = new Float64Array(left + right);
  return tabulate(counts.data.length / width, (row) => {
    let found = 0;
    for (let i = 0; i < open.length; i++) {
      const at = row * width + (i < left ? i : width - open.length + i);
      const value = counts.data[at] - dark[at % frameSize];
      if (value > 0 && value < Infinity) open[found++] = value;
    }
    return mean(open.subarray(0, found));
  });
}
