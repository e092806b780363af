import { checkOptions, invalidArgument, progressOptionNames, readChoice } from '@offgrid/core-wasm/internal';
import { readTolerance, startProgress, type ProgressOptions } from '@offgrid/core-wasm/internal';

export const methods = ['cholesky', 'gram-schmidt', 'frequency'] as const;
export type ReductionMethod = (typeof methods)[number];

export interface ReduceOptions extends ProgressOptions {
  /** A bound on the error anywhere, relative to the function's largest value. Default: 1e-6. */
  tolerance?: number;
  /** Default: `'cholesky'`, and `'frequency'` for a tolerance below that method's floor. */
  method?: ReductionMethod;
  /** Whether to reduce groups of neighbouring terms first. Default: where that is faster. */
  split?: boolean;
}

export interface ReduceSettings {
  readonly tolerance: number;
  readonly method?: ReductionMethod;
  readonly split?: boolean;
  /** The operations that one factorization may take. */
  readonly effort?: number;
  readonly report?: (fraction: number) => void;
}

/** The least tolerance that each method accepts. */
export const floors: Readonly<Record<ReductionMethod, number>> = {
  cholesky: 1e-9,
  'gram-schmidt': 1e-9,
  frequency: 1e-13,
};

/** The fastest method that reaches a tolerance. */
export function defaultMethod(tolerance: number): ReductionMethod {
  return tolerance < floors.cholesky ? 'frequency' : 'cholesky';
}

/** The caller's tolerance, or the default for mixtures. */
export function readMixtureTolerance(value: unknown): number {
  return value === undefined ? 1e-6 : readTolerance(value, 'double');
}

export function readReduceOptions(options: ReduceOptions): ReduceSettings {
  checkOptions(options, ['tolerance', 'method', 'split', ...progressOptionNames], 'reduce');
  const tolerance = readMixtureTolerance(options.tolerance);
  const method = readChoice(options.method ?? defaultMethod(tolerance), methods, 'method');
  if (tolerance < floors[method]) {
    const cause =
      method === 'frequency'
        ? 'where rounding takes over; ask for less'
        : "since inner products halve the digits; ask for less, or use the method 'frequency'";
    throw invalidArgument(
      `tolerance is ${tolerance}, below the floor of ${floors[method]} of the method '${method}', ${cause}`,
    );
  }
  const split = options.split === undefined ? undefined : readChoice(options.split, [true, false], 'split');
  return { tolerance, method, split, report: startProgress(options) };
}
