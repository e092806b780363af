import { closeSync, openSync, readSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { OffgridError } from '@offgrid/core-wasm';
import type { ByteSource } from '@offgrid/io';
import { withFile } from './file-error.js';
import { confine } from './root.js';

/** Node reads less than 2 GB in one call. */
const LONGEST_READ = 2 ** 30;

/** Files on disk, to be read in parts. Only one is open at a time, since a folder may hold more than the system allows. */
export class DiskFiles implements Disposable {
  /** Every file that has been read, so that none is overwritten. */
  readonly used = new Set<string>();
  private current: { path: string; descriptor: number } | undefined;

  /** With a `root`, nothing outside that folder is read, whichever link leads there. */
  constructor(readonly root?: string) {}

  /** A file, or the files in a folder by name. */
  open(path: string): ByteSource | Map<string, ByteSource> {
    const stats = withFile('read', path, () => statSync(confine(this.root, path)));
    if (stats.isFile()) return this.sourceAt(path, stats.size);
    if (!stats.isDirectory())
      throw new OffgridError('bad-file', `cannot read ${path}: it is not a file; save it first`);
    const names = withFile('read', path, () => readdirSync(confine(this.root, path)));
    return new Map(
      names.flatMap((name) => {
        // A broken link must not pass for a view that was never taken.
        const source = /\.tiff?$/i.test(name) ? this.open(join(path, name)) : undefined;
        return source && !(source instanceof Map) ? [[name, source] as const] : [];
      }),
    );
  }

  [Symbol.dispose](): void {
    if (this.current) closeSync(this.current.descriptor);
    this.current = undefined;
  }

  private sourceAt(path: string, size: number): ByteSource {
    return {
      size,
      read: (offset, length) => withFile('read', path, () => this.read(path, offset, length)),
      // As in HDF5, a link is tried beside the name that was given, and then beside the file that the name points to.
      linked: (link) =>
        this.find(resolve(dirname(path), link)) ?? this.find(resolve(dirname(realpathSync(path)), link)),
    };
  }

  /** A file outside the root is found, and refused when it is read: to hide it could pass zeros off as its data. */
  private find(path: string): ByteSource | undefined {
    try {
      const stats = statSync(path);
      return stats.isFile() ? this.sourceAt(path, stats.size) : undefined;
    } catch {
      return undefined;
    }
  }

  private read(path: string, offset: number, length: number): Uint8Array {
    if (this.current?.path !== path) {
      this[Symbol.dispose]();
      this.current = { path, descriptor: openSync(confine(this.root, path), 'r') };
      this.used.add(path);
    }
    const bytes = new Uint8Array(length);
    for (let at = 0, count; at < length; at += count) {
      count = readSync(this.current.descriptor, bytes, at, Math.min(length - at, LONGEST_READ), offset + at);
      if (count === 0)
        throw new OffgridError('bad-file', `cannot read ${path}: it grew shorter while it was being read`);
    }
    return bytes;
  }
}
