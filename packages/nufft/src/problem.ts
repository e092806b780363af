import type { NDArray } from '@offgrid/core-wasm';
import {
  formatShape,
  invalidArgument,
  precisionOf,
  quote,
  readChoice,
  readInteger,
  readRealVector,
  readTolerance,
  requireMemory,
  sizeOf,
} from '@offgrid/core-wasm/internal';
import type { Precision, Reals } from '@offgrid/core-wasm/internal';
import type { NufftPlanOptions } from './options.js';
import type { ModeOrder } from './transform/mode-transform.js';
import type { Sign } from './transform/transform.js';

/** A transform's arguments, checked, apart from the data. */
export interface Problem {
  readonly type: 1 | 2 | 3;
  readonly points: readonly Reals[];
  /** Type 3 only. */
  readonly frequencies: readonly Reals[] | undefined;
  /** The modes, or the count of type 3's frequencies. */
  readonly spectrumShape: readonly number[];
  readonly sign: Sign;
  readonly order: ModeOrder;
  readonly tolerance: number | undefined;
}

/** Rounding alone leaves about this relative error. */
export const TOLERANCE_FLOOR = { single: 1e-6, double: 1e-14 } as const;

export function readProblem(options: NufftPlanOptions): Problem {
  const type = readChoice(options.type, [1, 2, 3], 'type');
  for (const name of type === 3 ? (['modes', 'order'] as const) : (['frequencies'] as const)) {
    if (options[name] !== undefined) throw invalidArgument(`${name} does not apply to type ${type}; leave it out`);
  }
  const points = readCoordinates(options.points, 'points');
  const frequencies = type === 3 ? readCoordinates(options.frequencies, 'frequencies') : undefined;
  if (frequencies && frequencies.length !== points.length) {
    throw invalidArgument(
      `points has ${points.length} axes and frequencies has ${frequencies.length}; they must match`,
    );
  }
  return {
    type,
    points,
    frequencies,
    spectrumShape: frequencies ? [frequencies[0].length] : readModes(options.modes, points.length),
    sign: readChoice(options.sign ?? (type === 2 ? -1 : 1), [1, -1], 'sign'),
    order: readChoice(options.order ?? 'centered', ['centered', 'fft'], 'order'),
    tolerance: options.tolerance === undefined ? undefined : readTolerance(options.tolerance, 'double'),
  };
}

/** Checks `[x]`, `[x, y]` or `[x, y, z]`. Whether they are finite is checked in the module. */
export function readCoordinates(axes: unknown, name: string): Reals[] {
  if (!Array.isArray(axes) || axes.length < 1 || axes.length > 3 || typeof axes[0] === 'number') {
    throw invalidArgument(
      `${name} must be [x], [x, y] or [x, y, z], with a vector for each axis, but is ${quote(axes)}`,
    );
  }
  const vectors = Array.from(axes, (axis, index) => readRealVector(axis, `${name}[${index}]`));
  vectors.forEach(({ length }, index) => {
    if (length === vectors[0].length) return;
    throw invalidArgument(
      `${name}[0] has ${vectors[0].length} values and ${name}[${index}] has ${length}; they must match`,
    );
  });
  return vectors;
}

export function readModes(modes: unknown, dimensions: number): number[] {
  if (!Array.isArray(modes) || modes.length !== dimensions) {
    throw invalidArgument(`modes must list one count for each axis, ${dimensions} in all, but is ${quote(modes)}`);
  }
  const counts = Array.from(modes, (count, axis) => readInteger(count, `modes[${axis}]`));
  requireMemory(8 * sizeOf(counts), `an array of ${formatShape(counts)} modes`);
  return counts;
}

/** The modes of type 2's coefficients: their last axes, one for each axis of the argument `name`. */
export function modesOf({ shape }: NDArray, dimensions: number, name: string): number[] {
  const modes = shape.slice(-dimensions);
  if (modes.length === dimensions && !modes.includes(0)) return modes;
  throw invalidArgument(
    `coefficients has shape ${formatShape(shape)}, but needs at least one mode along each of the ${name}' ${dimensions} axes`,
  );
}

/** Whether every coordinate is in single precision. */
export function hasSinglePoints({ points, frequencies = [] }: Problem): boolean {
  return [...points, ...frequencies].every((axis) => precisionOf(axis) === 'single');
}

/** The data's own precision, unless it is single, the points are double, and the tolerance asks for more. */
export function precisionFor(data: NDArray, singlePoints: boolean, tolerance: number | undefined): Precision {
  const needsDouble = !singlePoints && tolerance !== undefined && tolerance < TOLERANCE_FLOOR.single;
  return needsDouble ? 'double' : precisionOf(data.data);
}
