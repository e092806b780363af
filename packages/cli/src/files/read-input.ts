import { readFileSync, statSync } from 'node:fs';
import { namingFile, withFile } from '@offgrid/cluster/internal';
import { OffgridError } from '@offgrid/core-wasm';

/** Node reads no more than this in one go. */
const LARGEST = 2 ** 31 - 1;

/**
 * Reads a whole file, or standard input for `-`, and parses it. Every failure names the file.
 *
 * @example
 * const array = await readInput(operand, readNpy);
 */
export async function readInput<T>(path: string, parse: (bytes: Uint8Array) => T | Promise<T>): Promise<T> {
  if (path === '-')
    return namingFile('standard input', async () => parse(Buffer.concat(await process.stdin.toArray())));
  const stats = withFile('read', path, () => statSync(path));
  if (stats.isDirectory()) throw new OffgridError('bad-file', `cannot read ${path}: it is a folder; name a file`);
  if (stats.size > LARGEST) throw new OffgridError('too-large', `cannot read ${path}: it is over 2 GB; split it`);
  const bytes = withFile('read', path, () => readFileSync(path));
  return namingFile(path, () => parse(bytes));
}
