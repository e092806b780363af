// One axis of one element, on [0, 1]. Matrices are column-major.
import type { Rows } from '../lagrange.js';

/** The extrema of a Chebyshev polynomial, where states are held. */
export function chebyshevNodes(order: number): number[] {
  return Array.from(
    { length: order },
    (_, i) => 0.5 + 0.5 * Math.sin((Math.PI * (2 * i - order + 1)) / (2 * order - 2)),
  );
}

/** Halfway in angle between those nodes, where an interpolant is at its worst. */
export function chebyshevGaps(order: number): number[] {
  return Array.from({ length: order - 1 }, (_, i) => 0.5 - 0.5 * Math.cos((Math.PI * (i + 0.5)) / (order - 1)));
}

export function matrixOf(rows: number, columns: number, at: (i: number, j: number) => number): Float64Array {
  return new Float64Array(rows * columns).map((_, index) => at(index % rows, Math.floor(index / rows)));
}

export function columnMajor(rows: Rows): Float64Array {
  return matrixOf(rows.length, rows[0].length, (i, j) => rows[i][j]);
}

/** An element's nodes as [x, y] indices, in the solver's order: the interior, the four edges, the four corners. */
export function solverOrder(order: number): { interior: number[][]; rim: number[][] } {
  const inner = Array.from({ length: order - 2 }, (_, i) => i + 1);
  const ends = [0, order - 1];
  const pairs = (xs: number[], ys: number[]): number[][] => ys.flatMap((y) => xs.map((x) => [x, y]));
  return { interior: pairs(inner, inner), rim: [...pairs(inner, ends), ...pairs(ends, inner), ...pairs(ends, ends)] };
}

/**
 * The largest wavenumber on [0, 1] whose wave `order` nodes interpolate to `error`. The first Chebyshev coefficient
 * that they miss is about 2 (k / 4)ⁿ / n!.
 */
export function resolvedWavenumber(order: number, error: number): number {
  let logarithm = Math.log(error / 2);
  for (let k = 2; k <= order; k++) logarithm += Math.log(k);
  return 4 * Math.exp(logarithm / order);
}
