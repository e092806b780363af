import { recentlyUsed, unitRoundoff, type Precision } from '@offgrid/core-wasm/internal';
import { tunedWindows } from './tuned-windows.js';
import { correctionAt, designWindow, type Window, type WindowShape } from './window.js';

/** What a window has to achieve. */
export interface Demand {
  readonly precision: Precision;
  readonly tolerance: number;
  /** The expected error must be this many times smaller than the tolerance. */
  readonly margin: number;
  /** For each axis, the share of the frequencies that lie at the very edge of the band, beyond an even spread's. */
  readonly edgeShares: readonly number[];
  /** Whether the grid goes through a second window, whose error the correction magnifies as it does rounding. */
  readonly isOuter?: boolean;
}

export interface WindowChoice {
  readonly shape: WindowShape;
  readonly terms: number;
  /** The error allowed along one axis. */
  readonly allowed: number;
  /** How much the corrections of all axes together magnify an error in the grid. */
  readonly gain: number;
}

/** The limits of native/spread/window.h and window.c. */
const WIDEST = { single: 10, double: 16 } as const;
const MOST_TERMS = { single: 10, double: 15 } as const;
/** A smaller error in the window is lost in the rounding. */
const LEAST_ERROR = { single: 3e-8, double: 4e-15 } as const;
/** Fitted: spreading and the FFT together round as much as this many operations would, with room to spare. */
const ROUNDINGS = 10;
/** Whatever the tolerance. It keeps a transform and its adjoint in step to about 1e-13, as iterative solvers need. */
const LARGEST_GAIN = 1000;
/** Along one axis. The windows of high oversampling stay below it, so some are left at any tolerance. */
const HARMLESS_GAIN = 1.1;

/** Two columns of `tunedWindows`. */
const OVERSAMPLING = 0;
const MEAN_ERROR = 4;

/** For each oversampling, the narrowest window that meets the demand. There is always at least one. */
export function suitableWindows({ precision, tolerance, margin, edgeShares, isOuter }: Demand): WindowChoice[] {
  const dimensions = edgeShares.length;
  const edgeShare = edgeShares.reduce((a, b) => a + b) / dimensions;
  const allowed = Math.max(tolerance / (margin * Math.sqrt(dimensions)), LEAST_ERROR[precision]);
  const gainWithinRounding = tolerance / (ROUNDINGS * unitRoundoff[precision]);
  const gainWithinInner = isOuter ? allowed / LEAST_ERROR[precision] : Infinity;
  const mostGain = Math.max(HARMLESS_GAIN ** dimensions, Math.min(gainWithinRounding, gainWithinInner, LARGEST_GAIN));

  const choices: WindowChoice[] = [];
  let settled = 0;
  for (const row of tunedWindows) {
    // Most rows are passed over, and are not worth taking apart.
    if (row[OVERSAMPLING] === settled || row[MEAN_ERROR] > allowed) continue;
    const [oversampling, width, stretch, power, meanError, peak, meanGain] = row;
    const error = meanError * Math.sqrt(1 + edgeShare * (peak * peak - 1));
    // The polynomials need a share of the error too.
    if (error > 0.95 * allowed || width > WIDEST[precision]) continue;
    const shape = { width, oversampling, stretch, power };
    const edgeGain = Math.max(meanGain, correctionAt(shape, 1) * Math.sqrt(0.5));
    const gain = Math.sqrt(meanGain ** 2 + edgeShare * (edgeGain ** 2 - meanGain ** 2)) ** dimensions;
    const terms = termsFor(Math.sqrt(allowed ** 2 - error ** 2), oversampling, edgeShare);
    settled = oversampling;
    if (gain <= mostGain && terms <= MOST_TERMS[precision]) choices.push({ shape, terms, allowed, gain });
  }
  return choices;
}

/**
 * The weights' polynomials stand for exp(iθz/2) on |z| ≤ 1. Cutting its Chebyshev series after n terms leaves
 * 2 (θ/4)ⁿ / n!, whose mean square over the band is 1 / (2n + 1) of that at the edge.
 */
function termsFor(allowed: number, oversampling: number, edgeShare: number): number {
  const quarter = Math.PI / (4 * oversampling);
  let terms = 2;
  let atEdge = quarter ** 2;
  while (atEdge * Math.sqrt(edgeShare + 1 / (2 * terms + 1)) > allowed) atEdge *= quarter / ++terms;
  return terms;
}

const remember = /* @__PURE__ */ recentlyUsed<string, Window>(64);

export function windowOf({ shape, terms, allowed }: WindowChoice): Window {
  const digits = Math.ceil(Math.log10(10 / allowed));
  return remember(`${shape.oversampling} ${shape.width} ${terms} ${digits}`, () =>
    designWindow(shape, terms, 10 ** -digits),
  );
}
