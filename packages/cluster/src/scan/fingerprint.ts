import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import type { ByteSource } from '@offgrid/io';
import { badFile } from '@offgrid/io/internal';
import { DiskFiles } from '../files/disk-files.js';
import { withFile } from '../files/file-error.js';
import { confine } from '../files/root.js';

const SAMPLE = 4096;

/**
 * Tells one input from another without reading it all: by each file's size, time of change, start, middle and end.
 * Names are left out, so a scan may be moved.
 */
export function fingerprintOf(paths: Iterable<string>, root?: string): string {
  using disk = new DiskFiles(root);
  const hash = createHash('sha256');
  for (const path of paths) {
    const { size, read } = disk.open(path) as ByteSource;
    const { mtimeMs } = withFile('read', path, () => statSync(confine(root, path)));
    const length = Math.min(SAMPLE, size);
    hash.update(`${size} ${Math.floor(mtimeMs)}`);
    for (const place of [0, 0.5, 1]) hash.update(read(Math.floor(place * (size - length)), length));
  }
  return hash.digest('hex');
}

export function requireUnchanged(scan: string, fingerprint: string, paths: Iterable<string>, root?: string): void {
  if (fingerprintOf(paths, root) === fingerprint) return;
  throw badFile(`${scan} has changed since the run began; start again once it is complete`);
}
