import { OffgridError, type Complex } from '@offgrid/core-wasm';
import { invalidArgument, largestMagnitude, quote } from '@offgrid/core-wasm/internal';

/** A Chebyshev series that stands for a function between two points. */
export interface Panel {
  readonly from: number;
  readonly to: number;
  readonly coefficients: readonly number[];
}

/** How high above a panel its series is used, as a share of its length. */
export const REACH = 0.25;
const POINTS = 32;
/** The growth of Chebyshev polynomials for each degree, at the upper corners of that box. */
const GROWTH = 2.1;
const MOST_PANELS = 2000;
/** A panel's ends must be apart as angles. */
const SHORTEST = 2 ** -48;

/** Halves an interval until a polynomial is within `tolerance` of `f` on each part, and stays tame above it. */
export function resolve(f: (x: number) => number, from: number, to: number, tolerance: number): Panel[] {
  const panels: Panel[] = [];
  const valueAt = (x: number): number => {
    const value = f(x);
    if (typeof value === 'number' && Number.isFinite(value)) return value;
    throw invalidArgument(`f(${x}) is ${quote(value)}; f must give a finite number everywhere`);
  };
  const visit = (a: number, b: number): void => {
    const coefficients = seriesOn(valueAt, a, b, tolerance);
    if (coefficients) panels.push({ from: a, to: b, coefficients });
    else if (b - a > Math.max(SHORTEST * b, 1e-30) && panels.length < MOST_PANELS) {
      visit(a, (a + b) / 2);
      visit((a + b) / 2, b);
    } else {
      const wayOut = 'list any jump there in breakpoints, or raise the tolerance above the noise in f';
      throw new OffgridError('not-converged', `f is too rough near x = ${a} for the tolerance; ${wayOut}`);
    }
  };
  visit(from, to);
  return panels;
}

function seriesOn(f: (x: number) => number, from: number, to: number, tolerance: number): number[] | undefined {
  const cosine = (multiple: number): number => Math.cos((Math.PI * (multiple % (4 * POINTS))) / (2 * POINTS));
  const at = (t: number): number => from + ((to - from) * (1 + t)) / 2;
  const values = Array.from({ length: POINTS }, (_, j) => f(at(cosine(2 * j + 1))));
  const series = values.map(
    (_, k) => (values.reduce((sum, value, j) => sum + value * cosine(k * (2 * j + 1)), 0) * (k ? 2 : 1)) / POINTS,
  );
  const size = largestMagnitude(values);
  // The values are rounded, and so are the points at which they were taken.
  const slope = (2 * (Math.max(...values) - Math.min(...values))) / (to - from);
  const noise = 2 * Number.EPSILON * size + Math.min(Number.EPSILON * to * slope, 1e-10 * size);
  for (let dropped = 0; series.length > 1; series.pop()) {
    const last = Math.abs(series[series.length - 1]);
    if (last > noise && (dropped += last) > tolerance) break;
  }
  if (series.length > POINTS - 4) return undefined;
  if (series.reduce((sum, c, k) => sum + Math.abs(c) * GROWTH ** k, 0) > 10 * size) return undefined;

  // The points leave out the ends, where a jump or a layer could hide.
  const panel = { from, to, coefficients: series };
  const inset = Math.max(Number.EPSILON * to, 1e-15 * (to - from));
  const isRightAt = (x: number): boolean => Math.abs(valueOf(panel, x, 0).re - f(x)) <= 2 * tolerance + 30 * noise;
  return [from + inset, at(0), to - inset].every(isRightAt) ? series : undefined;
}

/** The series at x + iy, by Clenshaw's recurrence. */
export function valueOf({ from, to, coefficients }: Panel, x: number, y: number): Complex {
  const [re, im] = [(x - from - (to - x)) / (to - from), (2 * y) / (to - from)];
  let [nextRe, nextIm, afterRe, afterIm] = [0, 0, 0, 0];
  for (let k = coefficients.length - 1; k >= 0; k--) {
    const twice = k ? 2 : 1;
    const nowRe = coefficients[k] + twice * (re * nextRe - im * nextIm) - afterRe;
    const nowIm = twice * (re * nextIm + im * nextRe) - afterIm;
    [afterRe, afterIm, nextRe, nextIm] = [nextRe, nextIm, nowRe, nowIm];
  }
  return { re: nextRe, im: nextIm };
}

export function integralOf({ from, to, coefficients }: Panel): number {
  return (to - from) * coefficients.reduce((sum, c, k) => (k % 2 ? sum : sum + c / (1 - k * k)), 0);
}
