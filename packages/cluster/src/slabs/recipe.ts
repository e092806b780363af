import type { Scan, Slab } from '@offgrid/io';
import { DiskFiles } from '../files/disk-files.js';
import type { Manifest } from '../output/manifest.js';
import type { Rows } from '../rows.js';
import { requireUnchanged } from '../scan/fingerprint.js';
import { openScanOnDisk } from '../scan/open-scan-on-disk.js';
import type { Settings } from '../scan/settings.js';
import type { Findings } from '../scan/tally.js';

/** All that a thread needs to make any slice of a run. */
export interface Recipe {
  scan: string;
  fingerprint: string;
  /** With the centre, and a PNG's range. */
  settings: Settings;
  /** Only its format counts: threads write nothing. */
  output: string;
  /** Whether reading is mostly waiting, and so worth doing ahead on another thread. */
  readsAhead: boolean;
  root?: string;
}

/** Rows that are read together, and those of them that are to be made. */
export interface Batch {
  rows: Rows;
  wanted: readonly number[];
  /** The rows, if they have been read ahead. */
  slab?: Slab;
}

export interface Receiver {
  /** A slice, encoded for the output, whose buffer is given away. A maker on the same thread waits for the promise. */
  slice(row: number, body: Uint8Array): Promise<void> | void;
  /** How many of the wanted slices are made, with a fraction for the one in hand. */
  progress(slices: number): void;
}

export type MakeBatch = (batch: Batch, receiver: Receiver) => Promise<Findings>;

export function recipeOf({ input, settings }: Manifest, rest: Pick<Recipe, 'output' | 'readsAhead' | 'root'>): Recipe {
  return { scan: input.path, fingerprint: input.fingerprint, settings, ...rest };
}

/** Opens the recipe's scan, and makes sure that it is the one that the run began with. */
export async function openRecipe({ scan: path, fingerprint, settings, root }: Recipe): Promise<Scan> {
  const disk = new DiskFiles(root);
  let scan: Scan | undefined;
  const dispose = (): void => {
    scan?.dispose();
    disk[Symbol.dispose]();
  };
  try {
    scan = await openScanOnDisk(disk, path, settings);
    requireUnchanged(path, fingerprint, disk.used, root);
    return { ...scan, dispose, [Symbol.dispose]: dispose };
  } catch (error) {
    dispose();
    throw error;
  }
}
