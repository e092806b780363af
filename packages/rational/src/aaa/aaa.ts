import type { Complex, Input } from '@offgrid/core-wasm';
import { Scope, checkOptions, invalidArgument, precisionOf, progressOptionNames } from '@offgrid/core-wasm/internal';
import { readChoice, readInput, readInteger, readTolerance, requireFinite } from '@offgrid/core-wasm/internal';
import { requireMemory, startProgress, type ProgressOptions } from '@offgrid/core-wasm/internal';
import { complexVector, interleave, modulus, scaled, type ComplexArray } from '../fitting/numbers.js';
import { evaluate, polesOf, zerosOf, type Support } from './barycentric.js';
import { Loewner, misfitOf, type Approximant } from './loewner.js';
import { removeSpurious } from './remove-spurious.js';
import { readSamples, type SampleSet } from './samples.js';

export interface AaaOptions extends ProgressOptions {
  /**
   * Bounds the largest error over the largest value, and the relative ℓ² error. Default: 1e-9, and on toward 1e-13 for
   * as long as that comes quickly, since poles have fewer right digits than values.
   */
  tolerance?: number;
  /** The most support points. There is one pole fewer. Default: 100. */
  maxTerms?: number;
  /** Whether to remove spurious poles. Default: true. */
  cleanUp?: boolean;
}

export interface AaaFit {
  /** Gives a complex array of the same shape. It is exact at the support points. */
  evaluate(z: Input): ComplexArray;
  /** By ascending distance from the origin, as are the zeros. */
  poles: ComplexArray;
  residues: ComplexArray;
  zeros: ComplexArray;
  /** The largest absolute error at any sample with a finite value. */
  error: number;
  /** Whether the tolerance was met. If not, this is the best approximant found. */
  converged: boolean;
  supportPoints: ComplexArray;
  supportValues: ComplexArray;
  weights: ComplexArray;
  /** The samples that were left out because their values are infinite or NaN. */
  skipped: number[];
  /** The samples whose points occur earlier. A repeated point gets the mean of its values. */
  repeated: number[];
}

const MOST_TERMS = 1000;
const FULL_ACCURACY = 1e-13;
/** Past the default tolerance, the search goes on while so many steps gain a digit. */
const STEPS_PER_DIGIT = 4;

/**
 * A rational approximation to values at any real or complex points, by the AAA algorithm of Nakatsukasa, Sète and
 * Trefethen. Each step interpolates at the worst sample so far, and fits the others by least squares.
 *
 * @example
 * const x = Array.from({ length: 200 }, (_, i) => -1.5 + (3 * i) / 199);
 * const { poles, evaluate } = aaa(x, x.map(Math.tan)); // ±π/2, ±3π/2, …
 */
export function aaa(points: Input, values: Input, options: AaaOptions = {}): AaaFit {
  checkOptions(options, ['tolerance', 'maxTerms', 'cleanUp', ...progressOptionNames], 'aaa');
  const samples = readSamples(points, values);
  const precision = precisionOf(readInput(values, 'values').data);
  const tolerance = readTolerance(options.tolerance, precision);
  const cleansUp = readChoice(options.cleanUp ?? true, [true, false], 'cleanUp');
  const count = samples.distinct.points.length / 2;
  const most = Math.min(readInteger(options.maxTerms ?? 100, 'maxTerms'), Math.floor(count / 2) + 1);
  if (most > MOST_TERMS) throw invalidArgument(`maxTerms is ${options.maxTerms}; use at most ${MOST_TERMS}`);
  const report = startProgress(options);
  requireMemory(16 * count * 20, `an approximation at ${count} points`);

  using scope = new Scope();
  const loewner = new Loewner(scope, samples.distinct, most);
  const data = scope.copy(Float64Array, samples.distinct.values);
  const size = misfitOf(scope, data, scope.allocate(Float64Array, data.length).fill(0));
  const relative = ({ largest, norm }: Pick<Approximant, 'largest' | 'norm'>): number =>
    largest === 0 ? 0 : Math.max(largest / size.largest, norm / size.norm);
  const aim = options.tolerance === undefined && precision === 'double' ? FULL_ACCURACY : tolerance;

  let best = loewner.add(size.worst);
  const history = [relative(best)];
  for (let current = best; current.terms.length < most && relative(best) > aim;) {
    if (relative(best) <= tolerance && relative(best) > (history.at(-1 - STEPS_PER_DIGIT) ?? Infinity) / 10) break;
    current = loewner.add(current.worst);
    if (relative(current) < relative(best)) best = current;
    history.push(relative(best));
    report(current.terms.length / most);
  }
  if (cleansUp) {
    const reached = relative(best);
    const allowed = reached <= tolerance ? Math.min(tolerance, Math.max(aim, 10 * reached)) : 2 * reached;
    best = removeSpurious(loewner, samples.distinct.points, best, (trial) => relative(trial) <= allowed);
  }

  // A support point of no weight is not interpolated, whatever the formula gives there.
  const terms = best.terms.filter(({ weight }) => modulus(weight) > 0);
  const [given, fitted] = [samples.finite.values, evaluate(terms, samples.finite.points)];
  const misfit = misfitOf(scope, scope.copy(Float64Array, given), scope.copy(Float64Array, fitted));
  report(1);
  return {
    ...describe(terms, samples),
    error: misfit.largest * samples.valueScale,
    converged: relative(misfit) <= tolerance,
  };
}

function describe(terms: readonly Support[], samples: SampleSet): Omit<AaaFit, 'error' | 'converged'> {
  const { pointScale, valueScale, skipped, repeated } = samples;
  const outward = (a: Complex, b: Complex): number => modulus(a) - modulus(b);
  const list = (numbers: readonly Complex[], scale: number): ComplexArray =>
    complexVector(numbers.map((z) => scaled(z, scale)));
  const poles = polesOf(terms).sort(outward);
  return {
    evaluate(z) {
      const input = readInput(z, 'z');
      requireFinite(input, 'z');
      const points = interleave(input).map((part) => part / pointScale);
      return {
        data: evaluate(terms, points).map((part) => part * valueScale),
        shape: input.shape,
        dtype: 'complex128',
      };
    },
    poles: list(poles, pointScale),
    residues: list(
      poles.map(({ residue }) => scaled(residue, pointScale)),
      valueScale,
    ),
    zeros: list(zerosOf(terms).sort(outward), pointScale),
    supportPoints: list(
      terms.map(({ point }) => point),
      pointScale,
    ),
    supportValues: list(
      terms.map(({ value }) => value),
      valueScale,
    ),
    weights: complexVector(terms.map(({ weight }) => weight)),
    skipped,
    repeated,
  };
}
