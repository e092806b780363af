import { OffgridError } from '@offgrid/core-wasm';

/** A damaged, truncated or foreign file, to be thrown by the caller. */
export function badFile(message: string, cause?: unknown): OffgridError {
  return new OffgridError('bad-file', message, cause === undefined ? undefined : { cause });
}
