import { CHUNK, kernels, tasksFor, type Scope } from '@offgrid/core-wasm/internal';
import { centreOf, radiusOf, type Column, type Interval } from '../cloud.js';
import { boxAt, greatestProduct, type Box } from './envelope.js';

/** One axis of a block's rows or columns: the rates and frequencies of exponents, or the nodes twice. */
export interface TermAxis {
  readonly magnitudes: Float64Array;
  readonly phases: Float64Array;
}

/** One row or column, along one axis. */
interface TermPoint {
  readonly magnitude: number;
  readonly phase: number;
}

/** An interval whose centre is within this share of its radius from zero is taken as centred. */
const NEARLY_CENTRED = 0.005;
/** Factors whose logarithms differ by less than this are far from overflow, and are left as they are. */
const HARMLESS_EXCESS = 20;

/** A table of exponents holds the rates along each axis, and then the frequencies along each. */
export function exponentAxes(columns: readonly Column[]): TermAxis[] {
  const dimensions = columns.length / 2;
  return columns
    .slice(0, dimensions)
    .map(({ values }, axis) => ({ magnitudes: values, phases: columns[dimensions + axis].values }));
}

export function nodeAxes(columns: readonly Column[]): TermAxis[] {
  return columns.map(({ values }) => ({ magnitudes: values, phases: values }));
}

export const ratesOf = (bounds: Box): Box => bounds.slice(0, bounds.length / 2);
export const frequenciesOf = (bounds: Box): Box => bounds.slice(bounds.length / 2);

/** An interval that is nearly centred is taken as centred, which saves a factor and a rounding for every point. */
export function snappedCentre(interval: Interval): number {
  const centre = centreOf(interval);
  return Math.abs(centre) <= NEARLY_CENTRED * radiusOf(interval) ? 0 : centre;
}

export function reachFrom(centre: number, { low, high }: Interval): number {
  return Math.max(high - centre, centre - low);
}

/**
 * The centre (S, T) of a block, about which  exp(s·t) = exp(s·T) · exp((s − S)·(t − T)) · exp(S·(t − T)).
 * A core does the middle factor, and the ports do the other two.
 */
export class Centring {
  /** Taken from the nodes' factors and given to the exponents', so that neither overflows before their product does. */
  readonly balance: number;
  readonly #exponent: TermPoint[];
  readonly #node: TermPoint[];

  /** `exponent` lists the rates and then the frequencies. */
  constructor(exponent: readonly number[], node: readonly number[], rates: Box, nodes: Box) {
    this.#exponent = node.map((_, axis) => ({ magnitude: exponent[axis], phase: exponent[node.length + axis] }));
    this.#node = node.map((value) => ({ magnitude: value, phase: value }));

    const excess = greatestProduct(nodes, ratesOf(boxAt(exponent)), node) - greatestProduct(rates, boxAt(node));
    this.balance = Math.abs(excess) > HARMLESS_EXCESS ? excess / 2 : 0;
  }

  get movesExponents(): boolean {
    return this.balance !== 0 || this.#node.some(({ phase }) => phase !== 0);
  }

  get movesNodes(): boolean {
    return this.balance !== 0 || this.#exponent.some(({ magnitude, phase }) => magnitude !== 0 || phase !== 0);
  }

  exponentFactors(scope: Scope, columns: readonly Column[]): Float64Array {
    return makeFactors(scope, exponentAxes(columns), this.#node, [], this.balance);
  }

  nodeFactors(scope: Scope, columns: readonly Column[]): Float64Array {
    return makeFactors(scope, nodeAxes(columns), this.#exponent, this.#node, -this.balance);
  }
}

function makeFactors(
  scope: Scope,
  axes: TermAxis[],
  across: TermPoint[],
  origin: TermPoint[],
  logScale: number,
): Float64Array {
  const count = axes[0].phases.length;
  const factors = scope.allocate(Float64Array, 2 * count + 2);
  kernels.double.makeBlockFactors(
    { axes, across, origin, logScale, factors, dimensions: axes.length, count, chunk: CHUNK },
    tasksFor(count),
  );
  return factors;
}
