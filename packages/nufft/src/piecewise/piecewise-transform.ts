import type { NDArray } from '@offgrid/core-wasm';
import {
  checkOptions,
  progressOptionNames,
  readInteger,
  readTolerance,
  requireMemory,
  resultArray,
  startProgress,
} from '@offgrid/core-wasm/internal';
import type { ProgressOptions } from '@offgrid/core-wasm/internal';
import { nufft1 } from '../nufft1.js';
import { WaveDegrees } from '../quadrature/wave-degree.js';
import { DEGREE, type Panel } from './panel.js';
import { readPieces, type CheckedDelta, type Delta, type Piece } from './pieces.js';
import { PANELS_PER_REPORT, firstPanels, refinePanels } from './refine-panels.js';

export interface PiecewiseOptions extends ProgressOptions {
  /** The relative ℓ² error allowed. Default 1e-9. */
  tolerance?: number;
}

const MOST_NODES = 64;
/** Bytes for each mode: about two nodes, and their NUFFT. */
const MODE_BYTES = 256;
const POWERS_OF_I = [
  { re: 1, im: 0 },
  { re: 0, im: 1 },
  { re: -1, im: 0 },
  { re: 0, im: -1 },
];

/**
 * The Fourier coefficients of a function with jumps, singular ends and deltas, for k from −⌊N/2⌋ upward:
 *
 *     F[k] = Σ ∫ f(x) (x − from)^leftPower (to − x)^rightPower exp(−2πikx) dx  +  Σ weight (2πik)^derivative exp(−2πik·at).
 *
 * Each piece is cut into panels until f is resolved, Gauss–Jacobi rules turn the panels into points, and one NUFFT sums
 * those.
 *
 * @example
 * const spectrum = piecewiseTransform([{ from: 0, to: 0.5, f: Math.cos, leftPower: -0.5 }, { at: 0.75 }], 1024);
 */
export function piecewiseTransform(
  pieces: readonly (Piece | Delta)[],
  modes: number,
  options: PiecewiseOptions = {},
): NDArray<'complex128'> {
  checkOptions(options, ['tolerance', ...progressOptionNames], 'piecewiseTransform');
  const tolerance = readTolerance(options.tolerance, 'double');
  const report = startProgress(options);
  const checked = readPieces(pieces);
  requireMemory(MODE_BYTES * readInteger(modes, 'modes'), `a transform of pieces to ${modes} modes`);

  // An error in one panel is in every mode, whereas the result may be in a few.
  const local = Math.max(tolerance / (10 * Math.sqrt(modes)), 1e-17);
  const degrees = WaveDegrees.within(local);
  const reach = Math.floor(modes / 2);
  const widest = degrees.cyclesBelow(2 * MOST_NODES - DEGREE) / reach;
  const first = checked.pieces.flatMap((piece) => firstPanels(piece, widest));
  const panels = refinePanels(first, local, (fraction) => report(0.3 * fraction));
  // Counts come in eights, so that few rules are made.
  const nodesOf = ({ low, high }: Panel): number =>
    Math.min(MOST_NODES, 8 * Math.ceil((DEGREE + degrees.degreeOf((high - low) * reach)) / 16));

  const result = resultArray([modes], 'complex128');
  const sum = new PointSum(panels.reduce((count, panel) => count + nodesOf(panel), 0));
  panels.forEach((panel, index) => {
    if (index % PANELS_PER_REPORT === 0) report(0.3 + (0.5 * index) / panels.length);
    panel.visitNodes(nodesOf(panel), sum.add);
  });
  sum.addTransformTo(result.data, 0, tolerance);
  addDeltas(checked.deltas, result.data, tolerance);
  report(1);
  return result;
}

function addDeltas(deltas: readonly CheckedDelta[], result: Float64Array, tolerance: number): void {
  for (const order of new Set(deltas.map(({ derivative }) => derivative))) {
    const alike = deltas.filter(({ derivative }) => derivative === order);
    const sum = new PointSum(alike.length);
    for (const { at, weight } of alike) sum.add(at, weight.re, weight.im);
    sum.addTransformTo(result, order, tolerance);
  }
}

/** Weighted points of [0, 1]. */
class PointSum {
  readonly #angles: Float64Array;
  readonly #weights: Float64Array;
  #count = 0;

  constructor(count: number) {
    requireMemory(48 * count, `a sum over ${count} quadrature nodes`);
    this.#angles = new Float64Array(count);
    this.#weights = new Float64Array(2 * count);
  }

  readonly add = (x: number, re: number, im: number): void => {
    // Whole turns come off exactly, and the angle then rounds less.
    this.#angles[this.#count] = 2 * Math.PI * (x - Math.round(x));
    this.#weights[2 * this.#count] = re;
    this.#weights[2 * this.#count++ + 1] = im;
  };

  /** Adds the coefficients of the points' derivative of this order. */
  addTransformTo(result: Float64Array, order: number, tolerance: number): void {
    if (this.#count === 0) return;
    const modes = result.length / 2;
    const strengths = { data: this.#weights, shape: [this.#count], dtype: 'complex128' } as const;
    // In one dimension digits are cheap, and the band's edge, where a derivative is greatest, has the fewest.
    const { data } = nufft1([this.#angles], strengths, [modes], { sign: -1, tolerance: tolerance / 100 });
    const { re, im } = POWERS_OF_I[order % 4];
    for (let i = 0; i < modes; i++) {
      const size = order ? (2 * Math.PI * (i - Math.floor(modes / 2))) ** order : 1;
      result[2 * i] += size * (re * data[2 * i] - im * data[2 * i + 1]);
      result[2 * i + 1] += size * (re * data[2 * i + 1] + im * data[2 * i]);
    }
  }
}
