import { accessSync, constants, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { extensionOf, findOverwritten, isZarr, withFile } from '@offgrid/cluster/internal';
import { OffgridError } from '@offgrid/core-wasm';
import { UsageError } from '../frame/usage-error.js';

export { extensionOf };

/** Throws unless `path` has one of the extensions, can be written, and is none of the inputs. */
export function checkOutput(path: string, extensions: readonly string[], inputs: readonly string[]): void {
  if (!extensions.includes(extensionOf(path))) {
    const isFolderOfSlices = extensions.includes('.zarr') && extensionOf(path) === '';
    const series = isFolderOfSlices ? `, or ${join(path, '%04d.tif')} for a folder of TIFFs` : '';
    throw new UsageError(`-o ${path}: the extension picks the format; use one of ${extensions.join(', ')}${series}`);
  }
  const refuse = (reason: string): OffgridError => new OffgridError('bad-file', `cannot write ${path}: ${reason}`);
  withFile('write', path, () => {
    const folder = dirname(path);
    if (!statSync(folder, { throwIfNoEntry: false })) throw refuse(`there is no folder ${folder}; create it first`);
    accessSync(folder, constants.W_OK);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (isZarr(path) && stats?.isDirectory() === false) throw refuse('it exists and is not a folder');
    if (!isZarr(path) && stats?.isFile() === false) throw refuse('it exists and is not a file');
  });
  refuseOverwriting([path], inputs);
}

/** Throws if an output is one of the inputs, under any name. */
export function refuseOverwriting(outputs: readonly string[], inputs: Iterable<string>): void {
  const path = findOverwritten(outputs, inputs);
  if (path !== undefined) throw new UsageError(`-o ${path} would overwrite the input; choose another name`);
}
