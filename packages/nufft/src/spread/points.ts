import {
  CHUNK,
  findRange,
  kernels,
  precisionOf,
  requireFiniteVector,
  tasksFor,
  type Reals,
  type Scope,
} from '@offgrid/core-wasm/internal';

/** The points' coordinates along one axis, in the module, with bounds that hold every one of them. */
export interface Coordinates {
  readonly values: Reals;
  readonly low: number;
  readonly high: number;
}

/** One to three axes of equal length. */
export type Points = readonly Coordinates[];

/** Copies the caller's coordinates into the module, each in its own precision. `name` is the argument's. */
export function loadPoints(scope: Scope, axes: readonly Reals[], name: string): Points {
  return pointsOf(
    axes.map((axis) => scope.copyReals(precisionOf(axis), axis)),
    name,
  );
}

/** Takes coordinates that are already in the module, and throws if one is not finite. */
export function pointsOf(axes: readonly Reals[], name: string): Points {
  return axes.map((values, axis) => {
    const [low, high] = findRange(values);
    if (Number.isNaN(low)) requireFiniteVector(values, `${name}[${axis}]`);
    return { values, low, high };
  });
}

export function countOf(points: Points): number {
  return points[0].values.length;
}

/** A grid may be a little longer than one turn, so that a rounded π does not cost a pass. */
const LONGEST_SPAN = 2 * Math.PI * 1.001;
/** Further out, a position in cells would no longer be exact. */
const FARTHEST = 100;

export function isWithinOneTurn({ low, high }: Omit<Coordinates, 'values'>): boolean {
  return high - low <= LONGEST_SPAN && Math.abs(low) <= FARTHEST;
}

/** Angles that lie within about one turn: these themselves if they do, or else a copy with whole turns taken off. */
export function withinOneTurn(scope: Scope, angles: Coordinates): Coordinates {
  if (isWithinOneTurn(angles)) return angles;
  const source = angles.values;
  const count = source.length;
  const target = scope.allocate(Float64Array, count + 1).subarray(0, count);
  kernels.double.foldAngles({ source, target, count, chunk: CHUNK, isSingle: isSingle(source) }, tasksFor(count));
  return pointsOf([target], 'points')[0];
}

export function isSingle(values: Reals): boolean {
  return precisionOf(values) === 'single';
}
