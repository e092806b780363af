import { invalidArgument, readInteger } from '@offgrid/core-wasm/internal';

/** The highest that Beylkin uses. */
const HIGHEST_DEGREE = 27;

export function readDegree(value: unknown = 3): number {
  const degree = readInteger(value, 'degree', 0);
  if (degree > HIGHEST_DEGREE) throw invalidArgument(`degree is ${degree}; the limit is ${HIGHEST_DEGREE}`);
  return degree;
}

/**
 * Writes β(u − k), or a derivative of it, for the degree + 1 whole numbers k at which the central B-spline β is not
 * zero, and returns the first such k. At a knot, a derivative that jumps takes its value from the right.
 */
export function splineValues(degree: number, u: number, values: Float64Array, derivative: number = 0): number {
  const shifted = u - (degree - 1) / 2;
  const first = Math.floor(shifted);
  const t = shifted - first;
  values[0] = 1;
  // The recurrence of Cox and de Boor raises the degree. So does a difference, which also differentiates.
  for (let d = 1; d <= degree; d++) {
    const differentiates = d > degree - derivative;
    for (let j = d; j >= 0; j--) {
      const below = j > 0 ? values[j - 1] : 0;
      const own = j < d ? values[j] : 0;
      values[j] = differentiates ? below - own : ((t + d - j) * below + (j + 1 - t) * own) / d;
    }
  }
  return first;
}

/** The derivative of a delta is a functional only on splines that have that derivative. */
export function requireSmoothEnough(degree: number, derivative: number, name: string): void {
  if (derivative <= degree) return;
  throw invalidArgument(
    `${name} is ${derivative}, which needs splines of at least that degree, but degree is ${degree}`,
  );
}
