// What every `fromJSON` shares.
import { readRealVector } from '../arrays/read-input.js';
import { OffgridError, invalidArgument, quote } from '../offgrid-error.js';

/** Builds an object from the fields that its `toJSON` gave. Another version, or whatever `build` refuses, is `bad-file`. */
export function readSaved<T>(json: unknown, kind: string, build: (fields: Record<string, unknown>) => T): T {
  const fields = (json ?? {}) as Record<string, unknown>;
  const { version } = fields;
  if (version !== 1) {
    const wayOut = typeof version === 'number' ? 'update offgrid' : 'give the parsed object that toJSON made';
    throw new OffgridError('bad-file', `this ${kind} has the version ${quote(version)}, not 1; ${wayOut}`);
  }
  try {
    return build(fields);
  } catch (cause) {
    throw new OffgridError('bad-file', `this ${kind} is damaged: ${(cause as Error).message}`, { cause });
  }
}

/** A copy of a saved list. An object with a `length` will not do, since a few bytes could claim gigabytes. */
export function readSavedList(list: unknown, name: string): Float64Array {
  if (Array.isArray(list) || ArrayBuffer.isView(list)) return new Float64Array(readRealVector(list, name));
  throw invalidArgument(`${name} must be a list of numbers, but is ${quote(list)}`);
}
