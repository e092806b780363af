import { getSystemErrorMap } from 'node:util';
import { OffgridError } from '@offgrid/core-wasm';

/** Runs `action`, and words a failure of the file system as "cannot read x: no such file or directory". */
export function withFile<T>(verb: 'read' | 'write', path: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    const reason = getSystemErrorMap().get((cause as NodeJS.ErrnoException).errno ?? 0)?.[1];
    if (!reason) throw cause;
    throw new OffgridError('bad-file', `cannot ${verb} ${path}: ${reason}`, { cause });
  }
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
