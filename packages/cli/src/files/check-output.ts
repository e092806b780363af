import { accessSync, constants, statSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { OffgridError } from '@offgrid/core-wasm';
import { UsageError } from '../frame/usage-error.js';
import { withFile } from './file-error.js';

export function extensionOf(path: string): string {
  return extname(path).toLowerCase();
}

/** Throws unless `path` has one of the extensions, can be written, and is none of the inputs. */
export function checkOutput(path: string, extensions: readonly string[], inputs: readonly string[]): void {
  if (!extensions.includes(extensionOf(path))) {
    throw new UsageError(`-o ${path}: the extension picks the format; use one of ${extensions.join(', ')}`);
  }
  const refuse = (reason: string): OffgridError => new OffgridError('bad-file', `cannot write ${path}: ${reason}`);
  withFile('write', path, () => {
    const folder = dirname(path);
    if (!statSync(folder, { throwIfNoEntry: false })) throw refuse(`there is no folder ${folder}; create it first`);
    accessSync(folder, constants.W_OK);
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) throw refuse('it exists and is not a file');
  });
  refuseOverwriting(path, inputs);
}

/** Throws if `path` is one of the inputs, under any name. */
export function refuseOverwriting(path: string, inputs: Iterable<string>): void {
  const identity = identityOf(path);
  if (!identity) return;
  for (const input of inputs) {
    if (identityOf(input) === identity)
      throw new UsageError(`-o ${path} would overwrite the input; choose another name`);
  }
}

function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    // What cannot be reached cannot be overwritten, and its reader will say why.
    return undefined;
  }
}
