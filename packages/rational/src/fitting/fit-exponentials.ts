import type { Complex, Input } from '@offgrid/core-wasm';
import {
  Scope,
  asMatrix,
  checkOptions,
  clamp,
  dot,
  invalidArgument,
  isComplex,
  kernels,
  precisionOf,
  progressOptionNames,
  readTolerance,
  readVector,
  requireFinite,
  requireMemory,
  startProgress,
  zeroMatrix,
  type Progress,
  type ProgressOptions,
} from '@offgrid/core-wasm/internal';
import { SPARE_STEPS, chooseRank, rankAboveNoise } from './choose-rank.js';
import { hankelOf } from './hankel.js';
import {
  fitCoefficients,
  residualsOf,
  withCoefficients,
  type ModalFit,
  type ModalProblem,
  type Mode,
} from './modal-fit.js';
import { complexVector, modulus, scaleOf, scaled, times, type ComplexArray } from './numbers.js';
import { readTermCount } from './read-term-count.js';
import { refine } from './refine.js';
import { SignalSubspace, type Spectrum } from './signal-subspace.js';

export interface FitExponentialsOptions extends ProgressOptions {
  /** The relative ℓ² error at which terms stop being added. Noise stops them too. Default: 1e-9. */
  tolerance?: number;
  /** Exactly this many. Default: found from the singular values. */
  terms?: number;
}

export interface ExponentialFit {
  weights: ComplexArray;
  /** Per sample, by ascending imaginary part, which lies between −π and π. */
  exponents: ComplexArray;
  /** The root mean square of the residuals. */
  error: number;
  /** Whether the tolerance was met. With noise above it, it is not. */
  converged: boolean;
}

const MOST_TERMS = 500;
/** A term that falls faster is gone after its first sample. */
const FASTEST_DECAY = -40;
/** The logarithm of the most that a term may grow over the record, for its weight not to underflow. */
const MOST_GROWTH = 600;
/** With more terms, a fit that already meets its tolerance is not worth the cost of refining. */
const MOST_POLISHED = 24;

/**
 * Fits evenly spaced samples by a short sum of exponentials, hₖ ≈ Σ wⱼ exp(sⱼk) for k = 0, 1, ….
 *
 * The singular vectors of the samples' Hankel matrix give the number of terms and their exponents, which are then moved
 * to the least-squares optimum. Real samples give terms that are real or in exact conjugate pairs.
 *
 * @example
 * const { weights, exponents } = fitExponentials([3, 1.25, 0.5625, 0.265625, 0.12890625, 0.0634765625]);
 */
export function fitExponentials(samples: Input, options: FitExponentialsOptions = {}): ExponentialFit {
  checkOptions(options, ['tolerance', 'terms', ...progressOptionNames], 'fitExponentials');
  const input = readVector(samples, 'samples');
  requireFinite(input, 'samples');
  const [count] = input.shape;
  const tolerance = readTolerance(options.tolerance, precisionOf(input.data));
  const terms = readTermCount(options.terms, count, MOST_TERMS);
  const report = startProgress(options);
  requireMemory(16 * count * (2 * (terms ?? 0) + 40), `a fit to ${count} samples`);

  using scope = new Scope();
  const scale = scaleOf(input.data);
  const data = scope.copy(
    Float64Array,
    new Float64Array(input.data).map((value) => value / scale),
  );
  const isReal = !isComplex(input);
  const problem = exponentialProblem(scope, data, isReal);
  const goal = tolerance ** 2 * dot(data, data);
  const subspace = new SignalSubspace(scope, hankelOf(scope, data, isReal));
  const fit = fitFewest(problem, subspace, { terms, tolerance, goal, report });

  const residuals = residualsOf(scope, problem, fit).data;
  const squares = dot(residuals, residuals);
  report(1);
  return { ...listTerms(fit, isReal, scale), error: scale * Math.sqrt(squares / count), converged: squares <= goal };
}

function fitFewest(
  problem: ModalProblem,
  subspace: SignalSubspace,
  demand: { terms?: number; tolerance: number; goal: number; report: Progress },
): ModalFit {
  const { terms, tolerance, goal, report } = demand;
  const { isReal, rows, columns } = subspace.hankel;
  const fitWith = (rank: number): ModalFit => {
    const poll = (): void => report(0.5);
    subspace.extendTo(rank + SPARE_STEPS, poll);
    const modes = modesOf(subspace.nodes(rank), isReal).map((mode) => problem.move(mode, { re: 0, im: 0 }));
    const plain = rank > MOST_POLISHED ? fitCoefficients(problem, modes) : undefined;
    return plain && plain.squares <= goal ? plain : refine(problem, modes, { passes: 40, gain: 1e-9, poll });
  };
  const poll = (): void => report(0);
  if (terms !== undefined) {
    subspace.extendTo(2 * terms + SPARE_STEPS, poll);
    return fitWith(terms);
  }

  const enough = ({ tails }: Spectrum): number => {
    const rank = tails.findIndex((tail) => tail <= tolerance ** 2 * tails[0]);
    return rank < 0 ? Infinity : rank;
  };
  // In a long record a term stands out even among hundreds of its size.
  let rank = chooseRank(subspace, { enough, most: MOST_TERMS, patience: rows < 1000 ? rows / 2 : 0, poll });
  let best = fitWith(rank);
  // The matrix counts the record's ends less than its middle, so the samples' own error has the last word.
  for (let misses = 0; best.squares > goal && misses < 3;) {
    if (++rank > Math.min(MOST_TERMS, rankAboveNoise(subspace, subspace.spectrum()))) break;
    const trial = fitWith(rank);
    if (trial.squares < best.squares / 2 || trial.squares <= goal) best = trial;
    else misses++;
  }
  // A short record may leave no singular value for the noise. A spare sample can still confirm an exact fit.
  const mayBeFull = columns <= 2 || (columns <= MOST_POLISHED && rows > columns + 1);
  const full = best.squares > goal && mayBeFull ? fitWith(columns) : best;
  return full.squares <= goal || columns === 1 ? full : best;
}

function exponentialProblem(scope: Scope, data: Float64Array, isReal: boolean): ModalProblem {
  const each = isReal ? 1 : 2;
  const last = data.length / each - 1;
  return {
    data: asMatrix(data, data.length, 1, false),
    fixed: zeroMatrix(scope, data.length, 0, false),
    fill(mode, firstRow, rows) {
      const range = { first: firstRow / each, count: rows / each };
      kernels.double.exponentialColumns({ mode, times: null, weights: null, ...range, hasComplexRows: !isReal }, 1);
    },
    move(mode, step) {
      const re = clamp(mode.re + step.re, FASTEST_DECAY, Math.min(-FASTEST_DECAY, MOST_GROWTH / last));
      const angle = mode.im + step.im;
      const im = Math.abs(angle) <= Math.PI ? angle : Math.atan2(Math.sin(angle), Math.cos(angle));
      return { re, im, isReal: mode.isReal, origin: re * last > 1 ? last : 0 };
    },
  };
}

/** For real samples one mode stands for each conjugate pair. */
function modesOf(nodes: readonly Complex[], isReal: boolean): Mode[] {
  return nodes
    .filter(({ im }) => !isReal || im >= 0)
    .map((node) => {
      const im = Math.atan2(node.im + 0, node.re); // Adding 0 turns −0 into 0, so that a negative node gets π.
      return { re: Math.log(modulus(node)), im, isReal: isReal && node.im === 0, origin: 0 };
    });
}

function listTerms(fit: ModalFit, isReal: boolean, scale: number): Pick<ExponentialFit, 'weights' | 'exponents'> {
  const terms = withCoefficients(fit.modes, fit.coefficients[0]).flatMap(({ mode, coefficient }) => {
    const phase = -mode.im * mode.origin;
    const turn = { re: Math.cos(phase), im: mode.isReal ? 0 : Math.sin(phase) };
    const weight = scaled(scaled(times(coefficient, turn), scale), Math.exp(-mode.re * mode.origin));
    const conjugate = { weight: { re: weight.re, im: -weight.im }, re: mode.re, im: -mode.im };
    return [{ weight, re: mode.re, im: mode.im }, ...(isReal && !mode.isReal ? [conjugate] : [])];
  });
  terms.sort((a, b) => a.im - b.im || b.re - a.re);
  const weights = complexVector(terms.map(({ weight }) => weight));
  if (!weights.data.every(Number.isFinite)) throw invalidArgument('the weights overflow; scale the samples down');
  return { weights, exponents: complexVector(terms) };
}
