import type { Input, NDArray } from '@offgrid/core-wasm';
import { Scope, allocateResult, checkOptions, invalidArgument, progressOptionNames } from '@offgrid/core-wasm/internal';
import { quote, readInteger, readNumber, readPositive, readRealInput } from '@offgrid/core-wasm/internal';
import { readRealVector, requireFinite, requireFiniteVector, requireMemory } from '@offgrid/core-wasm/internal';
import { readSaved, readSavedList, startProgress, type ProgressOptions } from '@offgrid/core-wasm/internal';
import { countOf, mergeTerms, readTerms, scaleTerms } from '../coneig/terms.js';
import { asComplex } from '../fitting/numbers.js';
import { convolve, differentiate, multiply, type Periodic } from './algebra.js';
import { spreadCrowds } from './crowds.js';
import { evaluateInPlace, sumPowers } from './evaluate.js';
import { fromFunction } from './from-function.js';
import { fromSamples } from './from-samples.js';
import { reduceTerms } from './reduce.js';

export interface PeriodicRationalParts {
  /** The mean. Default: 0. */
  constant?: number;
  /** α */
  residues: Input;
  /** τ, with positive real parts. The poles are exp(−τ). */
  exponents: Input;
}

export interface ReduceOptions extends ProgressOptions {
  /** A bound on the largest absolute error. Default: 1e-9. */
  tolerance?: number;
}

export interface OperationOptions extends ProgressOptions {
  /** Reduces the result, with this bound on its largest absolute error. Default: no reduction. */
  tolerance?: number;
}

export interface FromFunctionOptions extends ReduceOptions {
  /** The points of [0, 1] where the function or a derivative jumps. 0 is always one. */
  breakpoints?: Input;
}

/** Complex numbers are interleaved. */
export interface PeriodicRationalJson {
  version: 1;
  constant: number;
  residues: number[];
  exponents: number[];
}

const DEFAULT_TOLERANCE = 1e-9;
/** The share of an operation's tolerance that its double poles may use. */
const STENCIL_SHARE = 0.02;
const optionNames = ['tolerance', ...progressOptionNames] as const;

/**
 * A real function of period 1, f(x) = constant + 2 Re Σ αⱼ / (exp(2πix) − γⱼ) with γⱼ = exp(−τⱼ). A few poles near the
 * unit circle describe a shock or a kink that would take millions of Fourier modes. It is immutable, and holds no
 * memory in the module.
 *
 * @example
 * const f = PeriodicRational.fromFunction((x) => Math.tanh(1000 * Math.sin(2 * Math.PI * x)), { tolerance: 1e-9 });
 * const square = f.multiply(f).reduce({ tolerance: 1e-9 });
 */
export class PeriodicRational {
  readonly #parts: Periodic;

  constructor(parts: PeriodicRationalParts) {
    checkOptions(parts ?? null, ['constant', 'residues', 'exponents'], 'PeriodicRational');
    const constant = parts.constant === undefined ? 0 : readNumber(parts.constant, 'constant');
    this.#parts = { constant, ...readTerms(parts.residues, parts.exponents) };
  }

  /** From values at x = j / n. The tolerance holds at every sample. */
  static fromSamples(samples: Input, options: ReduceOptions = {}): PeriodicRational {
    checkOptions(options, optionNames, 'fromSamples');
    const given = readRealVector(samples, 'samples');
    const data = new Float64Array(given);
    if (data.length === 0) throw invalidArgument('samples is empty; give at least one value');
    requireFiniteVector(data, 'samples');
    const fallback = given.BYTES_PER_ELEMENT === 4 ? 1e-5 : DEFAULT_TOLERANCE;
    return approximate(options, (tolerance, poll) => fromSamples(data, tolerance, poll), fallback);
  }

  /** From a function on [0, 1]. The tolerance holds everywhere but right beside a jump. */
  static fromFunction(f: (x: number) => number, options: FromFunctionOptions = {}): PeriodicRational {
    checkOptions(options, ['breakpoints', ...optionNames], 'fromFunction');
    if (typeof f !== 'function') throw invalidArgument(`f must be a function, but is ${quote(f)}`);
    const breakpoints = [...readRealVector(options.breakpoints ?? [], 'breakpoints')];
    const stray = breakpoints.findIndex((x) => !(x >= 0 && x <= 1));
    if (stray >= 0) throw invalidArgument(`breakpoints[${stray}] is ${breakpoints[stray]}; it must lie from 0 to 1`);
    return approximate(options, (tolerance, poll) => fromFunction(f, breakpoints, tolerance, poll));
  }

  /** From what `toJSON` gave, after `JSON.parse`. */
  static fromJSON(json: unknown): PeriodicRational {
    const pairs = (list: unknown, name: string): NDArray => {
      const data = readSavedList(list, name);
      if (data.length % 2) throw invalidArgument(`${name} holds ${data.length} numbers, which are not whole pairs`);
      return asComplex(data);
    };
    return readSaved(json, 'PeriodicRational', ({ constant, residues, exponents }) => {
      const lists = { residues: pairs(residues, 'residues'), exponents: pairs(exponents, 'exponents') };
      return new PeriodicRational({ constant: readNumber(constant, 'constant'), ...lists });
    });
  }

  /** The number of poles in the unit disc. */
  get size(): number {
    return countOf(this.#parts);
  }

  /** The mean over a period. */
  get constant(): number {
    return this.#parts.constant;
  }

  /** A copy of α. */
  get residues(): NDArray<'complex128'> {
    return asComplex(this.#parts.residues.slice());
  }

  /** A copy of τ. */
  get exponents(): NDArray<'complex128'> {
    return asComplex(this.#parts.exponents.slice());
  }

  /** The values at any real points, in their order. */
  evaluate(x: Input): Float64Array {
    const points = readRealInput(x, 'x');
    requireFinite(points, 'x');
    requireMemory(8 * points.data.length, `${points.data.length} values`);
    using scope = new Scope();
    const values = scope.copy(Float64Array, points.data);
    evaluateInPlace(this.#parts, this.constant, values);
    const result = allocateResult(Float64Array, values.length, 'the values');
    result.set(values);
    return result;
  }

  /** ∫₀¹ f(x) exp(−2πikx) dx for k from 0 to `count` − 1. Those of −k are their conjugates. */
  fourierCoefficients(count: number): NDArray<'complex128'> {
    requireMemory(16 * readInteger(count, 'count'), `${count} Fourier coefficients`);
    using scope = new Scope();
    const data = allocateResult(Float64Array, 2 * count, 'the coefficients');
    data.set(sumPowers(scope, this.#parts, count - 1), 2);
    data[0] = this.constant;
    for (let k = 1; k < count; k++) data[2 * k + 1] = 0 - data[2 * k + 1];
    return asComplex(data);
  }

  /** Nearly the fewest poles that stay within the tolerance everywhere. The mean is kept exactly. */
  reduce(options: ReduceOptions = {}): PeriodicRational {
    checkOptions(options, optionNames, 'reduce');
    return approximate(options, (tolerance, poll) => reduced(this.#parts, tolerance, poll));
  }

  /** f + g, exactly. Poles that both have are listed once. */
  add(g: PeriodicRational | number, options: OperationOptions = {}): PeriodicRational {
    const other = PeriodicRational.#partsOf(g);
    return operate('add', options, 0, () => ({
      constant: this.constant + other.constant,
      ...mergeTerms(this.#parts, other),
    }));
  }

  /** f g. A pole that both have becomes double, and up to 7 simple ones stand in for it until they are reduced. */
  multiply(g: PeriodicRational | number, options: OperationOptions = {}): PeriodicRational {
    const other = PeriodicRational.#partsOf(g);
    return operate('multiply', options, STENCIL_SHARE, (slack) => {
      if (typeof g === 'number') return { constant: this.constant * g, ...mergeTerms(scaleTerms(this.#parts, g)) };
      const own = tame(this.#parts);
      return multiply(own, g === this ? own : tame(other), slack);
    });
  }

  /** ∫₀¹ f(y) g(x − y) dy, exactly. It has a pole for each pair of theirs. */
  convolve(g: PeriodicRational, options: OperationOptions = {}): PeriodicRational {
    const other = PeriodicRational.#partsOf(g);
    return operate('convolve', options, 0, () => convolve(tame(this.#parts), tame(other)));
  }

  /** f′. Every pole becomes double, as in `multiply`. */
  derivative(options: OperationOptions = {}): PeriodicRational {
    return operate('derivative', options, STENCIL_SHARE, (slack) => differentiate(tame(this.#parts), slack));
  }

  toJSON(): PeriodicRationalJson {
    const { constant, residues, exponents } = this.#parts;
    return { version: 1, constant, residues: [...residues], exponents: [...exponents] };
  }

  static #partsOf(g: unknown): Periodic {
    if (typeof g === 'number') return { constant: readNumber(g, 'g'), ...mergeTerms() };
    if (typeof g === 'object' && g !== null && #parts in g) return g.#parts;
    throw invalidArgument(`g must be a PeriodicRational or a number, but is ${quote(g)}`);
  }
}

function requireNoOverflow(f: Periodic): Periodic {
  if (Number.isFinite(f.constant) && f.residues.every(Number.isFinite)) return f;
  throw invalidArgument('the result overflows; scale the functions down');
}

function wrap(f: Periodic): PeriodicRational {
  const { constant, residues, exponents } = requireNoOverflow(f);
  return new PeriodicRational({ constant, residues: asComplex(residues), exponents: asComplex(exponents) });
}

function tame(f: Periodic): Periodic {
  return { ...spreadCrowds(f), constant: f.constant };
}

function reduced(f: Periodic, tolerance: number, poll: () => void): Periodic {
  return { constant: f.constant, ...reduceTerms(f, tolerance, poll) };
}

function approximate(
  options: ReduceOptions,
  find: (tolerance: number, poll: () => void) => Periodic,
  fallback: number = DEFAULT_TOLERANCE,
): PeriodicRational {
  const tolerance = options.tolerance === undefined ? fallback : readPositive(options.tolerance, 'tolerance');
  const report = startProgress(options);
  // How many steps a reduction needs is not known until it ends.
  let steps = 0;
  const result = wrap(find(tolerance, () => report(++steps / (steps + 100))));
  report(1);
  return result;
}

/** Forms a result, with `share` of the tolerance as its slack, and reduces it if there is a tolerance. */
function operate(
  name: string,
  options: OperationOptions,
  share: number,
  form: (slack: number) => Periodic,
): PeriodicRational {
  checkOptions(options, optionNames, name);
  if (options.tolerance === undefined) return approximate(options, () => form(0));
  return approximate(options, (tolerance, poll) =>
    reduced(requireNoOverflow(form(share * tolerance)), (1 - share) * tolerance, poll),
  );
}
