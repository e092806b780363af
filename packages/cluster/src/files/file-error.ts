import { getSystemErrorMap } from 'node:util';
import { OffgridError } from '@offgrid/core-wasm';

/** Runs `action`, and words a failure of the file system as "cannot read x: no such file or directory". */
export function withFile<T>(verb: 'read' | 'write', path: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw reworded(verb, path, cause);
  }
}

/** The same for a write that is awaited. */
export async function writing<T>(path: string, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (cause) {
    throw reworded('write', path, cause);
  }
}

/** What the system calls an error, such as "connection refused". Nothing if the error is not the system's. */
export function systemReason(error: unknown): string | undefined {
  return getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1];
}

function reworded(verb: string, path: string, cause: unknown): unknown {
  const reason = systemReason(cause);
  return reason ? new OffgridError('bad-file', `cannot ${verb} ${path}: ${reason}`, { cause }) : cause;
}

/** Runs a reader, and puts the file's name before what it says is wrong. */
export async function namingFile<T>(path: string, read: () => T | Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (cause) {
    if (!(cause instanceof OffgridError) || /^cannot (read|write) /.test(cause.message)) throw cause;
    throw new OffgridError(cause.code, `${path}: ${cause.message}`, { cause });
  }
}
