import { realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { badFile } from '@offgrid/io/internal';
import { withFile } from './file-error.js';

/** The real path of a folder that is to serve as a root. */
export function readRoot(folder: string): string {
  const root = withFile('read', folder, () => realpathSync.native(folder));
  if (!statSync(root).isDirectory()) throw badFile(`the root ${folder} is not a folder`);
  return root;
}

/** The path to use for `path`, with every link followed. It throws if that leaves `root`. With no root, all is allowed. */
export function confine(root: string | undefined, path: string): string {
  if (root === undefined) return path;
  const real = realPathOf(resolve(path));
  if (real === root || real.startsWith(root.endsWith(sep) ? root : root + sep)) return real;
  throw badFile(
    `${path} leads outside the worker's root, ${root}; move it there, or start workers with a wider --root`,
  );
}

/** An absolute path that means the same to another process. A link in its last place stays, as other files lie beside it. */
export function portablePath(path: string): string {
  return join(realPathOf(dirname(path)), basename(path));
}

/** What does not exist yet is taken to lie below the nearest folder that does. */
function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    if (dirname(path) === path) throw error;
    return join(realPathOf(dirname(path)), basename(path));
  }
}
