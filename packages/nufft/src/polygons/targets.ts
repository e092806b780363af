import { invalidArgument, quote, sizeOf, type Scope } from '@offgrid/core-wasm/internal';
import { readCoordinates, readModes } from '../problem.js';
import { loadPoints, pointsOf, type Points } from '../spread/points.js';
import type { Pair } from './arc.js';
import { readNumbers } from './read-shapes.js';

/** The frequencies that are wanted, in cycles per window: a block of whole ones, or a list. */
export interface Targets {
  readonly shape: readonly number[];
  readonly count: number;
  /** The least and greatest along each axis. */
  readonly low: Pair;
  readonly high: Pair;
  /** The greatest of either sign. */
  readonly reach: Pair;
  /** None for a block. */
  readonly list?: Points;
}

/** Past this, a rounded coordinate leaves no digit of the phase. */
const HIGHEST = 1e15;

/** A block of modes, or a list if `modes` holds two vectors. */
export function readTargets(scope: Scope, modes: unknown, center: unknown): Targets {
  const isList = Array.isArray(modes) && typeof modes[0] === 'object';
  const targets = isList ? readList(scope, modes, center) : readBlock(modes, center ?? [0, 0]);
  const { low, high, shape } = targets;
  const reach: Pair = [Math.max(-low[0], high[0]), Math.max(-low[1], high[1])];
  if (Math.max(...reach) > HIGHEST) {
    throw invalidArgument(`the frequencies reach ${Math.max(...reach)} cycles per window; the limit is ${HIGHEST}`);
  }
  return { ...targets, reach, count: sizeOf(shape) };
}

function readList(scope: Scope, frequencies: unknown[], center: unknown): Omit<Targets, 'reach' | 'count'> {
  if (center !== undefined) throw invalidArgument('center does not apply to a list of frequencies; leave it out');
  if (frequencies.length !== 2) {
    throw invalidArgument(`frequencies must be [m, n], with a vector for each axis, but is ${quote(frequencies)}`);
  }
  const list = loadPoints(scope, readCoordinates(frequencies, 'frequencies'), 'frequencies');
  return { shape: [list[0].values.length], low: [list[0].low, list[1].low], high: [list[0].high, list[1].high], list };
}

function readBlock(modes: unknown, center: unknown): Omit<Targets, 'reach' | 'count'> {
  const shape = readModes(modes, 2);
  const middle = readNumbers(center, 2, 'center', '[m, n]');
  if (!middle.every(Number.isInteger)) {
    throw invalidArgument(`center is ${quote(middle)}; it must be whole, so give other frequencies as a list`);
  }
  const low: Pair = [middle[0] - Math.floor(shape[0] / 2), middle[1] - Math.floor(shape[1] / 2)];
  return { shape, low, high: [low[0] + shape[0] - 1, low[1] + shape[1] - 1] };
}

/** Every frequency, in the order of the result. */
export function listOf(scope: Scope, { list, shape, count, low }: Targets): Points {
  if (list) return list;
  const [m, n] = [scope.allocate(Float64Array, count), scope.allocate(Float64Array, count)];
  const row = new Float64Array(shape[1]).map((_, column) => low[1] + column);
  for (let i = 0; i < shape[0]; i++) {
    m.fill(low[0] + i, i * shape[1], (i + 1) * shape[1]);
    n.set(row, i * shape[1]);
  }
  return pointsOf([m, n], 'frequencies');
}

/** A list of frequencies, less an origin and times a factor along each axis, in double precision. */
export function scaleList(scope: Scope, list: Points, factors: readonly number[], origin: Pair = [0, 0]): Points {
  const scaled = list.map(({ values }, axis) => {
    const copy = scope.copy(Float64Array, values);
    for (let i = 0; i < copy.length; i++) copy[i] = (copy[i] - origin[axis]) * factors[axis];
    return copy;
  });
  return pointsOf(scaled, 'frequencies');
}
