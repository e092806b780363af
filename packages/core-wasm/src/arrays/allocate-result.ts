import { OffgridError } from '../offgrid-error.js';

/** A new array outside the module, or `too-large` if the engine will not give one that long. */
export function allocateResult<T>(Type: new (length: number) => T, length: number, name: string): T {
  try {
    return new Type(length);
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw new OffgridError('too-large', `${name} of ${length} numbers does not fit in memory; do the job in parts`, {
      cause,
    });
  }
}
