/** A reflection in the x axis if `isMirrored`, then a magnification, an anticlockwise turn, and a shift. */
export interface Placement {
  readonly x: number;
  readonly y: number;
  readonly isMirrored: boolean;
  readonly scale: number;
  readonly degrees: number;
}

/** [left, bottom, right, top]. */
export type Bounds = [number, number, number, number];

export const IN_PLACE: Placement = { x: 0, y: 0, isMirrored: false, scale: 1, degrees: 0 };

const QUARTER_COSINES = [1, 0, -1, 0];

/** Moves x₀, y₀, x₁, y₁, …. Quarter turns are exact, so that what abuts or is upright stays so. */
export function place({ x, y, isMirrored, scale, degrees }: Placement, points: ArrayLike<number>): number[] {
  const quarters = (degrees % 360) / 90;
  const isSquare = Number.isInteger(quarters);
  const cos = scale * (isSquare ? QUARTER_COSINES[quarters & 3] : Math.cos((quarters * Math.PI) / 2));
  const sin = scale * (isSquare ? QUARTER_COSINES[(quarters + 3) & 3] : Math.sin((quarters * Math.PI) / 2));
  const placed = new Array<number>(points.length);
  for (let i = 0; i < points.length; i += 2) {
    const up = isMirrored ? -points[i + 1] : points[i + 1];
    placed[i] = x + (cos * points[i] - sin * up);
    placed[i + 1] = y + (sin * points[i] + cos * up);
  }
  return placed;
}

/** The least rectangle that holds the points and `start`. With neither, its sides are infinite and in the wrong order. */
export function boundsOf(
  points: ArrayLike<number>,
  start: Readonly<Bounds> = [Infinity, Infinity, -Infinity, -Infinity],
): Bounds {
  let [left, bottom, right, top] = start;
  for (let i = 0; i < points.length; i += 2) {
    left = Math.min(left, points[i]);
    right = Math.max(right, points[i]);
    bottom = Math.min(bottom, points[i + 1]);
    top = Math.max(top, points[i + 1]);
  }
  return [left, bottom, right, top];
}

export function boundsOfAll(polygons: readonly ArrayLike<number>[]): Bounds {
  return polygons.reduce((around: Bounds, polygon) => boundsOf(polygon, around), boundsOf([]));
}

export function cornersOf([left, bottom, right, top]: Readonly<Bounds>): number[] {
  return [left, bottom, right, bottom, right, top, left, top];
}

export function overlaps(a: Readonly<Bounds>, b: Readonly<Bounds>): boolean {
  return a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
}
