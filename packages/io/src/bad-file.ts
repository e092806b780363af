import { OffgridError } from '@offgrid/core-wasm';

/** A damaged, truncated or foreign file, to be thrown by the caller. */
export function badFile(message: string, cause?: unknown): OffgridError {
  return new OffgridError('bad-file', message, cause === undefined ? undefined : { cause });
}

/** Runs `read`, and puts the name of the part being read before what it says is wrong. */
export function naming<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw cause instanceof OffgridError ? new OffgridError(cause.code, `${name}: ${cause.message}`, { cause }) : cause;
  }
}
