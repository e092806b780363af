import { invalidArgument, quote, readWarn, type WarningOf } from '@offgrid/core-wasm/internal';

export type Warning = WarningOf<'unresolved'>;

export interface UnresolvedOptions {
  /**
   * Data of which a larger share cannot be resolved is refused. By default it is 1e-6, or 100 times the tolerance if
   * that is more. `Infinity` refuses nothing.
   */
  maxUnresolved?: number;
  /** Receives a warning when that share is above the tolerance. Default: `console.warn` prints its message. */
  onWarning?: (warning: Warning) => void;
}

export const unresolvedOptionNames = ['maxUnresolved', 'onWarning'] as const;

/**
 * Is silent, warns or throws, as the unresolved share is below the tolerance, above it or far above. If a share is
 * `known` to the caller already, only one of a higher power of ten gets another warning.
 */
export type Report = (share: number, tolerance: number, cause: string, wayOut: string, known?: number) => void;

export function readReport(options: UnresolvedOptions): Report {
  const { maxUnresolved } = options;
  const warn = readWarn(options);
  if (maxUnresolved !== undefined && !(typeof maxUnresolved === 'number' && maxUnresolved > 0)) {
    throw invalidArgument(`maxUnresolved must be a number greater than 0, but is ${quote(maxUnresolved)}`);
  }
  return (share, tolerance, cause, wayOut, known = 0) => {
    const message = `${cause} (relative error ${share.toExponential(1)}, tolerance ${Number(tolerance.toPrecision(2))}); ${wayOut}`;
    if (share > (maxUnresolved ?? Math.max(1e-6, 100 * tolerance))) {
      throw invalidArgument(`${message}, or raise maxUnresolved to go on without that part`);
    }
    const decade = (value: number): number => Math.ceil(Math.log10(value / tolerance));
    if (decade(share) > Math.max(0, decade(known))) warn({ code: 'unresolved', message });
  };
}
