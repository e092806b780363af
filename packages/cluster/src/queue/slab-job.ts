import { isAbsolute } from 'node:path';
import { invalidArgument } from '@offgrid/core-wasm/internal';
import { isResumable } from '../files/output-names.js';
import { currentBuild } from '../output/manifest.js';
import { isRows, type Rows } from '../rows.js';

export const JOB_VERSION = 1;

/** All that passes through Redis on the way to a worker. The rest is in the manifest. */
export interface SlabJob {
  version: typeof JOB_VERSION;
  output: string;
  /** The rows of the whole run, which name the manifest of a series. */
  part: Rows;
  /** The manifest's identity, so that a job left from an earlier run adds nothing to a later one. */
  run: string;
  rows: Rows;
  readsAhead: boolean;
}

/** Each build has its own queue, so a worker never sees slabs that it would round differently. */
export function queueName(): string {
  return `offgrid-${currentBuild()}`;
}

/** Anyone who can reach Redis can add a job, so a worker checks its form. */
export function readSlabJob(data: unknown): SlabJob {
  const { version, output, part, run, rows, readsAhead } = (data ?? {}) as Partial<SlabJob>;
  const isOutput = typeof output === 'string' && isAbsolute(output) && isResumable(output);
  const isInside = isRows(part) && isRows(rows) && rows[0] >= part[0] && rows[1] <= part[1];
  const hasRest = typeof run === 'string' && typeof readsAhead === 'boolean';
  if (version === JOB_VERSION && isOutput && isInside && hasRest) return data as SlabJob;
  throw invalidArgument(
    `the job is not a slab of version ${JOB_VERSION}; submit it with \`offgrid reconstruct --redis\``,
  );
}
