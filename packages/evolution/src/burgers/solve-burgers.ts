import { checkOptions, invalidArgument, progressOptionNames, readPositive } from '@offgrid/core-wasm/internal';
import { quote, readRealVector, readTolerance, startProgress } from '@offgrid/core-wasm/internal';
import type { ProgressOptions } from '@offgrid/core-wasm/internal';
import type { Input } from '@offgrid/core-wasm';
import { PeriodicRational } from '@offgrid/rational';
import { wrapped } from './poles.js';
import { fitStart, survey } from './start.js';
import { FINEST, COARSEST, Stepper } from './stepper.js';

export interface BurgersOptions extends ProgressOptions {
  /** ν, above 0. */
  viscosity: number;
  /** From 0 up, in any order. */
  times: Input;
  /** A bound on the largest error, but for a far smaller shift of the shocks. Default: 1e-9. */
  tolerance?: number;
  /** Gets each solution as soon as it is reached, the earliest first. `index` is its place in `times`. */
  onTime?: (time: number, solution: PeriodicRational, index: number) => void;
}

/** Relative to the amplitude. Past this, the nonlinear term is below rounding, and only ν t matters. */
const MOST_VISCOSITY = 1e20;

/**
 * Solves Burgers' equation u_t + u u_x = ν u_xx with period 1, from a smooth start, and gives the solution at each time
 * as a few poles. The steps follow the shocks, so the cost grows only like a power of log(1 / ν).
 *
 * @example
 * const [u] = solveBurgers((x) => Math.sin(2 * Math.PI * x), { viscosity: 1e-5, times: [0.4] });
 * u.evaluate([0.49999]); // inside the shock
 */
export function solveBurgers(initial: (x: number) => number, options: BurgersOptions): PeriodicRational[] {
  checkOptions(options ?? null, ['viscosity', 'times', 'tolerance', 'onTime', ...progressOptionNames], 'solveBurgers');
  const viscosity = readPositive(options.viscosity, 'viscosity');
  const times = readTimes(options.times);
  const tolerance = readTolerance(options.tolerance, 'double');
  const { onTime } = options;
  if (onTime !== undefined && typeof onTime !== 'function') {
    throw invalidArgument(`onTime must be a function, but is ${quote(onTime)}`);
  }
  const report = startProgress(options);
  const start = survey(initial);
  const { amplitude, middle } = start;
  const poll = (): void => report(0);
  const scaled = Math.min(viscosity / amplitude, MOST_VISCOSITY);
  const rate = viscosity / scaled;
  const allowed = tolerance / Math.max(1, amplitude);
  const accuracy = Math.max(FINEST, allowed * Math.min(1e-2, scaled));
  const first = fitStart(start, Math.min(accuracy, COARSEST), allowed / 10, poll);
  const mean = middle + amplitude * first.mean;
  const stepper = new Stepper(first, scaled, accuracy, poll);
  const solutions = new Array<PeriodicRational>(times.length);
  for (const index of [...times.keys()].sort((a, b) => times[a] - times[b])) {
    const time = times[index];
    while (stepper.time < time * rate && stepper.state.size > allowed / 4) stepper.advance(time * rate);
    const { residues, exponents } = stepper.state.u.reduce({ tolerance: 0.8 * allowed });
    const angle = 2 * Math.PI * wrapped(mean * time);
    const [cos, sin] = [amplitude * Math.cos(angle), amplitude * Math.sin(angle)];
    for (let i = 0; i < residues.data.length; i += 2) {
      const [re, im] = [residues.data[i], residues.data[i + 1]];
      residues.data.set([re * cos - im * sin, re * sin + im * cos], i);
      exponents.data[i + 1] -= angle;
    }
    solutions[index] = new PeriodicRational({ constant: mean, residues, exponents });
    onTime?.(time, solutions[index], index);
  }
  report(1);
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
