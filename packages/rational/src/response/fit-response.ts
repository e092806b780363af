import type { Complex, Input, NDArray } from '@offgrid/core-wasm';
import {
  Scope,
  asMatrix,
  checkOptions,
  copyMatrix,
  dot,
  formatShape,
  invalidArgument,
  precisionOf,
  progressOptionNames,
  readChoice,
  readInput,
  readInteger,
  readRealVector,
  readTolerance,
  requireFinite,
  requireFiniteVector,
  requireMemory,
  sizeOf,
  startProgress,
  zeroMatrix,
  type ProgressOptions,
} from '@offgrid/core-wasm/internal';
import {
  fitCoefficients,
  residualsOf,
  widthOf,
  withCoefficients,
  type ModalFit,
  type Mode,
} from '../fitting/modal-fit.js';
import { complexVector, interleave, scaleOf, scaled, type ComplexArray } from '../fitting/numbers.js';
import { chooseOrder } from './choose-order.js';
import { condense, responseProblem } from './response-problem.js';
import { fitWithPoles } from './search-poles.js';

export interface FitResponseOptions extends ProgressOptions {
  /** Exactly this many, with both of a conjugate pair counted. Default: until the tolerance is met or more stop paying. */
  poles?: number;
  /** The relative ℓ² error, over all responses together, at which poles stop being added. Default: 1e-9. */
  tolerance?: number;
  /** Whether to add a term in proportion to s, as an inductor's impedance needs. Default: false. */
  proportional?: boolean;
}

/** H(s) = constant + proportional · s + Σ residues[j] / (s − poles[j]), with s = 2πi × frequency. */
export interface ResponseFit {
  /** Each has a negative real part. They are real or in conjugate pairs, by ascending frequency. */
  poles: ComplexArray;
  /** Shaped as the values, with the poles in place of the frequencies. */
  residues: ComplexArray;
  constant: NDArray<'float64'>;
  proportional: NDArray<'float64'>;
  /** The root mean square of the residuals, over all responses and frequencies. */
  error: number;
  /** Whether the tolerance was met. With noise above it, it is not. */
  converged: boolean;
  evaluate(frequencies: Input): ComplexArray;
}

/** The units in which the problem is solved. */
interface Units {
  readonly highest: number;
  readonly scale: number;
  /** Of one frequency's values. */
  readonly shape: readonly number[];
  readonly isProportional: boolean;
}

const MOST_POLES = 400;

/**
 * Fits frequency responses, such as a network's S-parameters, by rational functions that share their poles. The model
 * is stable, and real in the time domain. `values` has the frequencies on its first axis, and any others after it.
 *
 * @example
 * const { frequencies, values } = readTouchstone(await readFile('filter.s4p'));
 * const { poles, residues, error } = fitResponse(frequencies, values, { poles: 20 });
 */
export function fitResponse(frequencies: Input, values: Input, options: FitResponseOptions = {}): ResponseFit {
  checkOptions(options, ['poles', 'tolerance', 'proportional', ...progressOptionNames], 'fitResponse');
  const [hertz, input] = readResponses(frequencies, values);
  const tolerance = readTolerance(options.tolerance, precisionOf(input.data));
  const isProportional = readChoice(options.proportional ?? false, [true, false], 'proportional');
  const most = Math.min(MOST_POLES, new Set(hertz).size - 1);
  const poles = options.poles === undefined ? undefined : readInteger(options.poles, 'poles');
  if (poles !== undefined && poles > most) {
    throw invalidArgument(
      `poles is ${poles}; use at most ${most}${most < MOST_POLES ? ', one fewer than the frequencies' : ''}`,
    );
  }
  const report = startProgress(options);
  requireMemory(64 * sizeOf(input.shape), `a fit to responses of shape ${formatShape(input.shape)}`);

  using scope = new Scope();
  const highest = hertz.reduce((a, b) => Math.max(a, b));
  const units = { highest, scale: scaleOf(input.data), shape: input.shape.slice(1), isProportional };
  const byFrequency = scope.copy(
    Float64Array,
    interleave(input).map((part) => part / units.scale),
  );
  const { data } = copyMatrix(scope, asMatrix(byFrequency, sizeOf(units.shape), hertz.length, true), 'transpose');
  const responses = asMatrix(data, 2 * hertz.length, sizeOf(units.shape), false);
  const problem = responseProblem(
    scope,
    hertz.map((frequency) => frequency / highest),
    responses,
    isProportional,
  );
  const mixtures = condense(scope, problem);
  const goal = tolerance ** 2 * dot(data, data);
  const { modes } = poles
    ? fitWithPoles(mixtures, poles, () => report(0))
    : chooseOrder({ problem, mixtures, goal, most, report });

  const fit = fitCoefficients(
    problem,
    [...modes].sort((a, b) => a.im - b.im || b.re - a.re),
  );
  const residuals = residualsOf(scope, problem, fit).data;
  const squares = dot(residuals, residuals);
  report(1);
  return {
    ...listTerms(fit, units),
    error: units.scale * Math.sqrt(squares / sizeOf(input.shape)),
    converged: squares <= goal,
    evaluate: (at) => evaluate(fit, units, at),
  };
}

function readFrequencies(frequencies: Input): Float64Array {
  const data = new Float64Array(readRealVector(frequencies, 'frequencies'));
  requireFiniteVector(data, 'frequencies');
  return data;
}

function readResponses(frequencies: Input, values: Input): [Float64Array, NDArray] {
  const hertz = readFrequencies(frequencies);
  const input = readInput(values, 'values');
  if (input.shape[0] !== hertz.length || input.shape.slice(1).includes(0)) {
    throw invalidArgument(
      `values has shape ${formatShape(input.shape)}; its first axis must be the ${hertz.length} frequencies, and no other empty`,
    );
  }
  requireFinite(input, 'values');
  const negative = hertz.findIndex((frequency) => frequency < 0);
  if (negative >= 0)
    throw invalidArgument(
      `frequencies[${negative}] is ${hertz[negative]}; give only those from 0 up, which fix the rest`,
    );
  if (new Set(hertz).size < 2) throw invalidArgument('a response needs at least 2 different frequencies');
  return [hertz, input];
}

function listTerms(fit: ModalFit, units: Units): Pick<ResponseFit, 'poles' | 'residues' | 'constant' | 'proportional'> {
  const { modes, coefficients } = fit;
  const { scale, shape } = units;
  const omega = 2 * Math.PI * units.highest;
  const width = widthOf(modes);
  const residues = new Float64Array(2 * width * coefficients.length);
  coefficients.forEach((column, response) => {
    const listed = withCoefficients(modes, column).flatMap(({ mode, coefficient }) => bothOf(mode, coefficient));
    listed.forEach(({ re, im }, j) => {
      residues.set([re * scale * omega, im * scale * omega], 2 * (j * coefficients.length + response));
    });
  });
  if (!residues.every(Number.isFinite))
    throw invalidArgument('the residues overflow; scale the values or the frequencies down');
  const fixed = (index: number, factor: number): NDArray<'float64'> => ({
    data: Float64Array.from(coefficients, (column) => factor * (column[width + index] ?? 0)),
    shape,
    dtype: 'float64',
  });
  const poles = modes.flatMap((mode) => bothOf(mode, mode));
  return {
    poles: complexVector(poles.map((pole) => scaled(pole, omega))),
    residues: { data: residues, shape: [width, ...shape], dtype: 'complex128' },
    constant: fixed(0, scale),
    proportional: fixed(1, scale / omega),
  };
}

/** A mode's pole or residue, and its conjugate if the mode stands for a pair. */
function bothOf({ isReal }: Mode, z: Complex): Complex[] {
  return isReal ? [z] : [z, { re: z.re, im: -z.im }];
}

/** The residuals of zeros are minus the model. */
function evaluate(fit: ModalFit, { highest, scale, shape, isProportional }: Units, frequencies: Input): ComplexArray {
  using scope = new Scope();
  const at = readFrequencies(frequencies).map((frequency) => frequency / highest);
  const zeros = zeroMatrix(scope, 2 * at.length, sizeOf(shape), false);
  const { data } = residualsOf(scope, responseProblem(scope, at, zeros, isProportional), fit);
  const byFrequency = copyMatrix(scope, asMatrix(data, at.length, sizeOf(shape), true), 'transpose');
  return { data: byFrequency.data.map((part) => -scale * part), shape: [at.length, ...shape], dtype: 'complex128' };
}
