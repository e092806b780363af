import { time } from '../timing.js';
import { besselSequence, type Explicit } from './explicit.js';

export interface Rival {
  name: string;
  applications: number;
  seconds: number;
  error: number;
}

/** RK4 is stable for |λ dt| up to √8. */
const STABLE = 2.7;
const PAPERS_DEGREE = 12;

/** Runs each explicit method over one step, as cheaply as reaches about the error `target`. */
export function raceExplicit(explicit: Explicit, step: number, target: number, errorOf: () => number): Rival[] {
  const span = explicit.radius * step;
  const run = (name: string, applications: number, action: () => void): Rival => {
    const seconds = time(action) / 1000;
    return { name, applications, seconds, error: errorOf() };
  };

  // The error falls like the fourth power of the step, so one coarse run tells how many are needed.
  const coarse = Math.ceil(span / STABLE);
  explicit.rungeKutta(step, coarse);
  const steps = Math.max(coarse, Math.round(coarse * (errorOf() / target) ** 0.25));
  const rungeKutta = run('RK4', 4 * steps, () => explicit.rungeKutta(step, steps));

  // A series errs by about twice its first missing coefficient.
  let pieces = Math.ceil(span / 4);
  while (2 * pieces * besselSequence(span / pieces)[PAPERS_DEGREE + 1] > target) pieces = Math.ceil(1.01 * pieces);
  const short = besselSequence(span / pieces).slice(0, PAPERS_DEGREE + 1);
  const stepped = run(`Chebyshev, degree ${PAPERS_DEGREE}`, pieces * PAPERS_DEGREE, () =>
    explicit.chebyshev(pieces, short),
  );

  // The error is also in proportion to the data's size, which one trial tells.
  const all = besselSequence(span);
  explicit.chebyshev(1, withoutTail(all, target));
  const long = withoutTail(all, target * Math.min(1, target / errorOf()));
  const rounds = [0, 1, 2].map(() => run('Chebyshev, one series', long.length - 1, () => explicit.chebyshev(1, long)));
  return [rungeKutta, stepped, rounds.reduce((a, b) => (b.seconds < a.seconds ? b : a))];
}

/** A long series' coefficients fall slowly, so it is the sum of all the missing ones that must be below `error`. */
function withoutTail(bessels: readonly number[], error: number): number[] {
  let [count, tail] = [bessels.length, 0];
  while (tail + 2 * bessels[count - 1] < error) tail += 2 * bessels[--count];
  return bessels.slice(0, count);
}
