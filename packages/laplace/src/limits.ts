import { invalidArgument, readTolerance, unitRoundoff, type Precision } from '@offgrid/core-wasm/internal';

/** Rounding alone leaves about this error. */
export const TOLERANCE_FLOOR = 1e-13;
/** A result in single precision is rounded by this much, so a finer tolerance gets one in double precision. */
export const SINGLE_FLOOR = 1e-6;
/** The logarithm of the largest number. */
export const MOST_GROWTH = { single: 88.72, double: 709.78 } as const;

/** Below exp(−this) a number leaves the normal doubles, and counts as zero. */
export const UNDERFLOW_DEPTH = 708;

/** The share of the free memory that one grid may take. */
export const MEMORY_SHARE = 0.6;

/** Refuses a tolerance below the floor, or below the rounding of exponents or phases as large as `size`. */
export function requireAttainable(tolerance: number, size: number = 0, cause: string = ''): void {
  const rounding = 4 * unitRoundoff.double * size;
  const floor = Math.max(TOLERANCE_FLOOR, rounding);
  if (tolerance >= floor) return;
  const why =
    rounding > TOLERANCE_FLOOR ? `${cause} ${size.toPrecision(3)}, and their rounding` : 'rounding in double precision';
  const wayOut =
    floor < 0.1
      ? `ask for ${(10 ** Math.ceil(Math.log10(floor) - 1e-9)).toExponential(0)} or more`
      : 'rescale the input';
  throw invalidArgument(
    `a tolerance of ${tolerance} cannot be met: ${why} leaves about ${floor.toExponential(1)}; ${wayOut}`,
  );
}

export function overflowOf(what: string, precision: Precision, wayOut: string): Error {
  const double = precision === 'single' ? 'give the data in double precision, or ' : '';
  return invalidArgument(
    `${what} would overflow ${precision} precision, which ends at exp(${MOST_GROWTH[precision]}); ${double}${wayOut}`,
  );
}

/** The caller's tolerance or the default, less the share that rounding the results to single precision takes. */
export function workingTolerance(tolerance: number | undefined, precision: Precision): number {
  return readTolerance(tolerance, precision) - (precision === 'single' ? SINGLE_FLOOR / 4 : 0);
}
