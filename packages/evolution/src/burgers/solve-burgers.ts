import { checkOptions, invalidArgument, progressOptionNames, readPositive } from '@offgrid/core-wasm/internal';
import { quote, readChoice, readRealVector, readTolerance, startProgress } from '@offgrid/core-wasm/internal';
import type { ProgressOptions } from '@offgrid/core-wasm/internal';
import type { Input } from '@offgrid/core-wasm';
import type { PeriodicRational } from '@offgrid/rational';
import { Flow } from './flow.js';

export interface BurgersOptions extends ProgressOptions {
  /** ν, above 0. */
  viscosity: number;
  /** From 0 up, in any order. */
  times: Input;
  /** A bound on the largest error, but for a far smaller shift of the shocks. Default: 1e-9. */
  tolerance?: number;
  /**
   * `'semigroup'` is the step of Haut, Beylkin and Monzón (2013), wholly in poles. Its cost grows like 1 / ν.
   * Default: `'collocation'`, whose steps follow the shocks.
   */
  method?: 'collocation' | 'semigroup';
  /** Gets each solution as soon as it is reached, the earliest first. `index` is its place in `times`. */
  onTime?: (time: number, solution: PeriodicRational, index: number) => void;
}

/**
 * Solves Burgers' equation u_t + u u_x = ν u_xx with period 1, from a smooth start, and gives the solution at each time
 * as a few poles. The steps follow the shocks, so the cost grows only like a power of log(1 / ν).
 *
 * @example
 * const [u] = solveBurgers((x) => Math.sin(2 * Math.PI * x), { viscosity: 1e-5, times: [0.4] });
 * u.evaluate([0.49999]); // inside the shock
 */
export function solveBurgers(initial: (x: number) => number, options: BurgersOptions): PeriodicRational[] {
  checkOptions(
    options ?? null,
    ['viscosity', 'times', 'tolerance', 'method', 'onTime', ...progressOptionNames],
    'solveBurgers',
  );
  const viscosity = readPositive(options.viscosity, 'viscosity');
  const times = readTimes(options.times);
  const tolerance = readTolerance(options.tolerance, 'double');
  const method = readChoice(options.method ?? 'collocation', ['collocation', 'semigroup'], 'method');
  const { onTime } = options;
  if (onTime !== undefined && typeof onTime !== 'function') {
    throw invalidArgument(`onTime must be a function, but is ${quote(onTime)}`);
  }
  const progress = startProgress(options);

  const order = [...times.keys()].sort((a, b) => times[a] - times[b]);
  const end = times[order[order.length - 1]] ?? 0;
  const flow = new Flow(initial, { viscosity, tolerance, end, method }, progress);
  const solutions = new Array<PeriodicRational>(times.length);
  order.forEach((index, k) => {
    solutions[index] = times[index] === times[order[k - 1]] ? solutions[order[k - 1]] : flow.at(times[index]);
    onTime?.(times[index], solutions[index], index);
  });
  progress(1);
  return solutions;
}

function readTimes(input: unknown): number[] {
  const times = [...readRealVector(input, 'times')];
  const stray = times.findIndex((time) => !(time >= 0 && time < Infinity));
  if (stray < 0) return times;
  throw invalidArgument(
    `times[${stray}] is ${times[stray]}; it must be finite and at least 0, since viscosity cannot be undone`,
  );
}
