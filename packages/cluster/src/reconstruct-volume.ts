import { availableParallelism } from 'node:os';
import { checkOptions, invalidArgument, progressOptionNames, quote } from '@offgrid/core-wasm/internal';
import {
  readChoice,
  readInteger,
  readPositive,
  startProgress,
  type ProgressOptions,
} from '@offgrid/core-wasm/internal';
import { DiskFiles } from './files/disk-files.js';
import { findOverwritten } from './files/find-overwritten.js';
import { extensionOf, pathOfSlice, rowsHeldBy, volumeExtensions } from './files/output-names.js';
import { findConflict } from './find-conflict.js';
import { readListeners } from './observer.js';
import { chooseRows, eachRow } from './rows.js';
import { runVolume, type VolumeResult } from './run-volume.js';
import { openScanOnDisk } from './scan/open-scan-on-disk.js';
import { settingNames, settingsIn, type Settings } from './scan/settings.js';

export interface VolumeOptions extends Settings, ProgressOptions {
  /** Detector rows from `from` up to, but without, `to`. Default: all. */
  rows?: { from?: number; to?: number };
  /** Default: every core. */
  threads?: number;
  /** The most for the rows that are read at a time, in megabytes. */
  memory?: number;
  /** Whether to discard what an earlier run left in the output. */
  overwrite?: boolean;
  /** The URL of the Redis whose workers are to make the slabs. Default: make them here. */
  redis?: string;
  /** Takes what was found or assumed, and what the run is waiting for. */
  onNote?: (message: string) => void;
  /** Takes what may make the result wrong. Default: `console.warn`. */
  onWarning?: (warning: { message: string }) => void;
}

const runOptionNames = ['rows', 'threads', 'memory', 'overwrite', 'redis', 'onNote', 'onWarning'] as const;

/**
 * Reconstructs a scan on disk into a volume on disk, as `offgrid reconstruct` does. Neither need fit in memory. A TIFF
 * series or an OME-Zarr is resumed where an earlier call left it.
 *
 * @example
 * const { center, shape } = await reconstructVolume('scan.h5', 'volume.zarr', { removeRings: true });
 */
export async function reconstructVolume(
  path: string,
  output: string,
  options: VolumeOptions = {},
): Promise<VolumeResult> {
  checkArguments(path, output, options);
  const { threads = availableParallelism(), memory, overwrite, redis, signal } = options;
  const observer = { ...readListeners(options), progress: startProgress(options) };
  const settings = settingsIn(options);
  using disk = new DiskFiles();
  using scan = await openScanOnDisk(disk, path, settings);
  const chosen = chooseRows(scan.rows, options.rows);
  const targets = eachRow(rowsHeldBy(output, chosen)).map((row) => pathOfSlice(output, row));
  const overwritten = findOverwritten(targets, disk.used);
  if (overwritten) throw invalidArgument(`${overwritten} would overwrite the input; choose another name`);
  for (const { option, message } of scan.assumptions) observer.note(`assumed ${message} (${option})`);
  const inputs = [...disk.used];
  return await runVolume({
    scan,
    path,
    inputs,
    output,
    chosen,
    settings,
    threads,
    memory,
    overwrite,
    redis,
    observer,
    signal,
  });
}

/** The settings that are not checked here are checked by the functions that take them. */
function checkArguments(path: string, output: string, options: VolumeOptions): void {
  checkOptions(options, [...settingNames, ...runOptionNames, ...progressOptionNames], 'reconstructVolume');
  const { rows, threads, memory, precision, flats = '', darks = '' } = options;
  for (const [name, value] of Object.entries({ 'the scan': path, 'the output': output, flats, darks })) {
    if (typeof value !== 'string') throw invalidArgument(`${name} must be a path, but is ${quote(value)}`);
  }
  readChoice(extensionOf(output), volumeExtensions, "the output's extension");
  checkOptions(rows, ['from', 'to'], 'rows');
  const from = readInteger(rows?.from ?? 0, 'rows.from', 0);
  if (rows?.to !== undefined) readInteger(rows.to, 'rows.to', from + 1);
  if (threads !== undefined) readInteger(threads, 'threads');
  if (memory !== undefined) readPositive(memory, 'memory');
  if (precision !== undefined) readChoice(precision, ['single', 'double'], 'precision');
  for (const name of ['overwrite', 'removeRings', 'removeZingers', 'keepCorners'] as const) {
    readChoice(options[name] ?? false, [true, false], name);
  }
  for (const name of ['paganin', 'energy', 'distance', 'pixelSize'] as const) readPositive(options[name] ?? 1, name);
  const conflict = findConflict(output, options, (name) => name);
  if (conflict) throw invalidArgument(conflict);
}
