// For the command line only. Nothing here is promised to stay. Every command loads it, so the heavy parts come on demand.
import type { VolumeJob } from './prepare-run.js';
import type { VolumeResult } from './run-volume.js';

export { DiskFiles } from './files/disk-files.js';
export { bodyFor, headerFor } from './files/encode-array.js';
export { namingFile, withFile } from './files/file-error.js';
export { findOverwritten } from './files/find-overwritten.js';
export * from './files/output-names.js';
export { findConflict } from './find-conflict.js';
export type { Observer } from './observer.js';
export * from './rows.js';
export { openScanOnDisk } from './scan/open-scan-on-disk.js';
export { settingsIn, type Settings } from './scan/settings.js';
export * from './words.js';

export async function runVolume(job: VolumeJob): Promise<VolumeResult> {
  return (await import('./run-volume.js')).runVolume(job);
}
