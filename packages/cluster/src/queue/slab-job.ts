import { isAbsolute } from 'node:path';
import { invalidArgument } from '@offgrid/core-wasm/internal';
import { isResumable } from '../files/output-names.js';
import { currentBuild } from '../output/manifest.js';
import type { Rows } from '../rows.js';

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
  const { version, output, part, rows } = (data ?? {}) as Partial<SlabJob>;
  const isSpan = (span: unknown): span is Rows =>
    Array.isArray(span) && span.length === 2 && span.every(Number.isInteger) && span[0] >= 0 && span[0] < span[1];
  const isOutput = typeof output === 'string' && isAbsolute(output) && isResumable(output);
  const isInside = isSpan(part) && isSpan(rows) && rows[0] >= part[0] && rows[1] <= part[1];
  if (version === JOB_VERSION && isOutput && isInside) return data as SlabJob;
  throw invalidArgument(
    `the job is not a slab of version ${JOB_VERSION}; submit it with \`offgrid reconstruct --redis\``,
  );
}
