import type { Input } from '@offgrid/core-wasm';
import {
  Scope,
  checkOptions,
  invalidArgument,
  precisionOf,
  progressOptionNames,
  readChoice,
  readRealVector,
  readTolerance,
  requireFiniteVector,
  startProgress,
  sumOfProducts,
  type ProgressOptions,
} from '@offgrid/core-wasm/internal';
import { decayProblem, fastestRate, summarize, type Decay } from './decay-problem.js';
import { project, residualsOf, type ModalFit, type ModalProblem } from './modal-fit.js';
import { scaleOf } from './numbers.js';
import { readTermCount } from './read-term-count.js';
import { searchRates } from './search-rates.js';

export interface FitDecaysOptions extends ProgressOptions {
  /** Exactly this many. Default: as many as lower the residual more than noise would. */
  terms?: number;
  /** The relative ℓ² error at which terms stop being added. Default: 1e-9. */
  tolerance?: number;
  /** Whether to fit a constant too. Default: false. */
  baseline?: boolean;
  /** The standard deviation of each value. Only their ratios matter. */
  errors?: Input;
}

export interface DecayFit {
  /** Ascending. A negative rate is growth. */
  rates: Float64Array;
  /** At the time `origin`. */
  amplitudes: Float64Array;
  baseline: number;
  /** 0, unless the times start so far from it that the amplitudes there would mean nothing. Then it is the first time. */
  origin: number;
  /** Standard errors, from the scatter of the residuals. They are infinite where the data cannot tell. */
  rateErrors: Float64Array;
  amplitudeErrors: Float64Array;
  /** The values less the fit, in the order given. */
  residuals: Float64Array;
  /** Their root mean square. */
  error: number;
}

/** The units in which the problem is solved. */
interface Units {
  readonly start: number;
  readonly span: number;
  readonly scale: number;
}

/** No measurement tells more real exponentials apart. */
export const MOST_DECAYS = 20;

/** Amplitudes are given at time 0 only if that is within so many spans, and so many lifetimes, of the first time. */
const FARTHEST_ORIGIN = { spans: 10, lifetimes: 100 };

/**
 * Fits y(t) ≈ baseline + Σ aⱼ exp(−rⱼ t) by least squares, at any times and with no first guess.
 *
 * @example
 * const { rates, amplitudes } = fitDecays([0, 1, 2, 4, 7], [2, 1.213, 0.736, 0.271, 0.06]);
 */
export function fitDecays(times: Input, values: Input, options: FitDecaysOptions = {}): DecayFit {
  checkOptions(options, ['terms', 'tolerance', 'baseline', 'errors', ...progressOptionNames], 'fitDecays');
  const { decay, units, order } = readDecay(times, values, options.errors);
  const hasBaseline = readChoice(options.baseline ?? false, [true, false], 'baseline');
  const free = new Set(decay.times).size - Number(hasBaseline);
  const terms = readTermCount(options.terms, free, MOST_DECAYS);
  const tolerance = readTolerance(options.tolerance, precisionOf(readRealVector(values, 'values')));
  const report = startProgress(options);

  using scope = new Scope();
  const [problem, summary] = [decay, summarize(decay)].map((data) => decayProblem(scope, data, hasBaseline));
  const most = Math.min(MOST_DECAYS, Math.max(1, Math.floor((free - 1) / 2)));
  const fit = searchRates({ problem, summary, fastestRate: fastestRate(decay), terms, most, tolerance, report });

  const weighted = residualsOf(scope, problem, fit).data;
  const residuals = new Float64Array(order.length);
  order.forEach((place, i) => (residuals[place] = weighted[i] / decay.weights[i]));
  const squares = sumOfProducts(residuals, residuals);
  report(1);
  return {
    ...describeTerms(problem, fit, units),
    baseline: hasBaseline ? units.scale * fit.coefficients[0][fit.modes.length] : 0,
    residuals: residuals.map((residual) => residual * units.scale),
    error: units.scale * Math.sqrt(squares / order.length),
  };
}

function readDecay(times: Input, values: Input, errors?: Input): { decay: Decay; units: Units; order: Uint32Array } {
  const count = readRealVector(times, 'times').length;
  const read = (input: Input, name: string): Float64Array => {
    const data = new Float64Array(readRealVector(input, name));
    if (data.length !== count)
      throw invalidArgument(`there are ${count} times but ${data.length} ${name}; give one for each`);
    requireFiniteVector(data, name);
    return data;
  };
  const [t, y] = [read(times, 'times'), read(values, 'values')];
  const sigma = errors === undefined ? new Float64Array(count).fill(1) : read(errors, 'errors');
  const bad = sigma.findIndex((value) => value <= 0);
  if (bad >= 0) throw invalidArgument(`errors[${bad}] is ${sigma[bad]}; every error must be greater than 0`);

  const order = new Uint32Array(count).map((_, i) => i).sort((a, b) => t[a] - t[b]);
  const start = t[order[0]];
  const units = { start, span: t[order[count - 1]] - start, scale: scaleOf(y) };
  if (!(units.span > 0 && units.span < Infinity))
    throw invalidArgument('a decay needs at least 2 different times, a finite way apart');
  const least = sigma.reduce((a, b) => Math.min(a, b));
  const sorted = (at: (i: number) => number): Float64Array => Float64Array.from(order, at);
  const decay = {
    times: sorted((i) => (t[i] - start) / units.span),
    values: sorted((i) => y[i] / units.scale),
    weights: sorted((i) => Math.max(1e-100, least / sigma[i])),
  };
  return { decay, units, order };
}

function describeTerms(
  problem: ModalProblem,
  { modes, squares, coefficients: [heights] }: ModalFit,
  { start, span, scale }: Units,
): Omit<DecayFit, 'baseline' | 'residuals' | 'error'> {
  using scope = new Scope();
  const { triangle } = project(scope, problem, modes, true);
  const freedom = problem.data.rows - triangle.pivots;
  const isNear =
    Math.abs(start) <= FARTHEST_ORIGIN.spans * span &&
    modes.every(({ re }) => Math.abs((re * start) / span) < FARTHEST_ORIGIN.lifetimes);
  const origin = isNear ? 0 : start;
  // The triangle's unknowns are changes in the heights, and changes in the exponents times the heights.
  const deviation = (term: number, byHeight: number, byExponent: number): number => {
    const gradient = new Float64Array(triangle.pivots);
    gradient[term] = byHeight;
    gradient[heights.length + term] = byExponent;
    const spread = triangle.deviationOf(gradient);
    return freedom > 0 && spread < Infinity ? spread * Math.sqrt(squares / freedom) : Infinity;
  };
  const terms = modes.map((mode, j) => {
    const lag = (origin - start) / span - mode.origin;
    const factor = scale * Math.exp(mode.re * lag);
    return {
      rate: -mode.re / span,
      amplitude: factor * heights[j],
      rateError: deviation(j, 0, 1 / heights[j]) / span,
      amplitudeError: factor * deviation(j, 1, lag),
    };
  });
  terms.sort((a, b) => a.rate - b.rate);
  const list = (key: keyof (typeof terms)[number]): Float64Array => Float64Array.from(terms, (term) => term[key]);
  return {
    rates: list('rate'),
    amplitudes: list('amplitude'),
    origin,
    rateErrors: list('rateError'),
    amplitudeErrors: list('amplitudeError'),
  };
}
