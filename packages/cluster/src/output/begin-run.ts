import { mkdir, readdir, rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import { writing } from '../files/file-error.js';
import { remove, writeJson } from '../files/write-parts.js';
import type { Manifest } from './manifest.js';
import { placesOf, slicesDone } from './places.js';

export interface Opening {
  output: string;
  manifest: Manifest;
  /** Whether to discard what is there. */
  overwrite: boolean;
  /** Whether workers may be writing, so that temporary files are not ours to remove. */
  isShared: boolean;
  warn(message: string): void;
}

/** Makes the scratch folder and writes the manifest. Gives what undoes that after a failure, as far as nothing is lost. */
export async function beginRun({ output, manifest, isShared }: Opening): Promise<() => Promise<void>> {
  const places = placesOf(output, manifest.rows);
  const removeTemporaries = async (): Promise<void> => {
    const names = await readdir(places.scratch).catch(() => []);
    for (const name of names.filter((each) => each.endsWith('.partial'))) await remove(join(places.scratch, name));
  };
  const abandon = async (): Promise<void> => {
    if (isShared) return;
    await removeTemporaries();
    if (slicesDone(output, manifest) === 0) await remove(places.manifest);
    // It stays if slices wait in it.
    await rmdir(places.scratch).catch(() => undefined);
  };
  try {
    await writing(output, () => mkdir(places.scratch, { recursive: true }));
    if (!isShared) await removeTemporaries();
    await writeJson(places.manifest, manifest, places.scratch);
  } catch (error) {
    await abandon().catch(() => undefined);
    throw error;
  }
  return abandon;
}
