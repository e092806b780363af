import type { NDArray } from '@offgrid/core-wasm';
import { invalidArgument, quote, readChoice, readTolerance, readVector } from '@offgrid/core-wasm/internal';
import { readModes } from '@offgrid/nufft/internal';
import type { LaplacePlanOptions } from './options.js';

/** A transform's arguments, checked, apart from the data. */
export interface Problem {
  readonly type: 1 | 2 | 3;
  readonly exponents: readonly NDArray[];
  /** Type 3 only. */
  readonly nodes?: NDArray;
  /** The modes, or the count of type 3's nodes. */
  readonly nodeShape: readonly number[];
  readonly first?: readonly number[];
  readonly tolerance: number | undefined;
}

export function readProblem(options: LaplacePlanOptions): Problem {
  const type = readChoice(options.type, [1, 2, 3], 'type');
  for (const name of type === 3 ? (['modes', 'first'] as const) : (['nodes'] as const)) {
    if (options[name] !== undefined) throw invalidArgument(`${name} does not apply to type ${type}; leave it out`);
  }
  const tolerance = options.tolerance === undefined ? undefined : readTolerance(options.tolerance, 'double');
  if (type === 3) {
    const nodes = readVector(options.nodes, 'nodes');
    return { type, exponents: [readVector(options.exponents, 'exponents')], nodes, nodeShape: nodes.shape, tolerance };
  }
  const exponents = readExponents(options.exponents);
  const nodeShape = readModes(options.modes, exponents.length);
  return { type, exponents, nodeShape, first: readFirst(options.first, exponents.length), tolerance };
}

export function readExponents(axes: unknown): NDArray[] {
  if (!Array.isArray(axes) || axes.length < 1 || axes.length > 2 || typeof axes[0] === 'number') {
    throw invalidArgument(`exponents must be [s] or [s1, s2], with a vector for each axis, but is ${quote(axes)}`);
  }
  const vectors = Array.from(axes, (axis, index) => readVector(axis, `exponents[${index}]`));
  const [length, other = length] = vectors.map(({ shape }) => shape[0]);
  if (length !== other)
    throw invalidArgument(`exponents[0] has ${length} values and exponents[1] has ${other}; they must match`);
  return vectors;
}

function readFirst(first: unknown, dimensions: number): number[] | undefined {
  if (first === undefined) return undefined;
  const isMode = (mode: unknown): boolean => Number.isInteger(mode) && Math.abs(mode as number) <= 1e15;
  if (Array.isArray(first) && first.length === dimensions && Array.from(first).every(isMode)) return [...first];
  throw invalidArgument(
    `first must list a whole number, of at most ±1e15, for each of the ${dimensions} axes, but is ${quote(first)}`,
  );
}
