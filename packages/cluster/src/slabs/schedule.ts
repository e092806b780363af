import { totalmem } from 'node:os';
import type { Scan } from '@offgrid/io';
import type { Rows } from '../rows.js';

const MEGABYTE = 2 ** 20;
/** The most slices that are renamed together, and so the most that a thread loses when it is killed. */
export const SLAB_ROWS = 32;
/** A batch is one slab of about this size. */
const USUAL_BATCH = 64 * MEGABYTE;
/** It grows to several slabs, up to these limits, where a smaller one would decompress or filter the same rows again. */
const LARGEST_BATCH = { bytes: 400 * MEGABYTE, packedRows: 128 };
/** Batches for each thread, at the least, so that all end at about the same time. */
const BATCHES_EACH = 8;
/** Below this many numbers in and out, a direct method ends before threads would have paid for their start. */
const SMALL_RUN = 2 ** 24;
/** A thread's plan and working arrays, in rows. Fitted to the default method. */
const WORKING_ROWS = 24;

export interface Workload {
  scan: Pick<Scan, 'views' | 'flats' | 'darks' | 'detectors' | 'rowsPerBlock' | 'stored'>;
  rows: Rows;
  size: number;
  bytesPerNumber: number;
  /** The rows on either side that Paganin's filter reads, if it is used. */
  phaseReach?: number;
  isSlowMethod: boolean;
  threads: number;
  /** The most for all the rows that are read at a time, in megabytes. */
  memory?: number;
}

export interface Schedule {
  /** With Paganin's filter it affects the last digits, so it then depends on neither the threads nor the machine. */
  batchRows: number;
  /** Threads that each make whole slices. With none, the calling thread makes them. */
  makers: number;
  /** Threads that read ahead. */
  readers: number;
  readsAhead: boolean;
}

/** Cuts the work into batches, and finds how many of them fit in memory at once. */
export function scheduleFor(workload: Workload): Schedule {
  const { scan, size, bytesPerNumber, phaseReach, threads, memory } = workload;
  const count = workload.rows[1] - workload.rows[0];
  const numbers = Math.max((scan.views + scan.flats + scan.darks) * scan.detectors, size * size);
  const rowBytes = numbers * bytesPerNumber;
  const rowsIn = (bytes: number): number => Math.max(1, Math.floor(bytes / rowBytes));
  const isSmall = !workload.isSlowMethod && count * numbers < SMALL_RUN;

  const usual = Math.min(SLAB_ROWS, rowsIn(USUAL_BATCH));
  const isShared = !isSmall && phaseReach === undefined;
  const even = isShared ? Math.min(usual, Math.ceil(count / (BATCHES_EACH * threads))) : usual;
  const packed = Math.min(scan.rowsPerBlock, memory === undefined ? LARGEST_BATCH.packedRows : Infinity);
  const most = rowsIn(memory === undefined ? LARGEST_BATCH.bytes : memory * MEGABYTE);
  const batchRows = Math.min(count, most, Math.max(even, packed, 8 * (phaseReach ?? 0)));

  const batches = Math.ceil(count / batchRows);
  const readsAhead = phaseReach === undefined && !scan.stored.compression && batchRows <= usual;
  const fitting = Math.floor(usableMemory() / 2 / ((2 * batchRows + WORKING_ROWS) * rowBytes));
  const held = Math.min(batches, memory === undefined ? Infinity : Math.floor(most / batchRows));
  const makers = isSmall || batches === 1 ? 0 : Math.max(1, Math.min(threads, fitting, held));
  return { batchRows, makers, readers: readsAhead ? Math.min(readersFor(makers), held - makers) : 0, readsAhead };
}

export function readersFor(makers: number): number {
  return Math.ceil(makers / 2);
}

export function batchesOf([from, to]: Rows, batchRows: number): Rows[] {
  const starts = Array.from({ length: Math.ceil((to - from) / batchRows) }, (_, i) => from + i * batchRows);
  return starts.map((start) => [start, Math.min(to, start + batchRows)]);
}

/** A container or a Slurm job may have less than the machine. */
function usableMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}
