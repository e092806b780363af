import { openScanOnDisk, settingsIn, type DiskFiles, type Settings } from '@offgrid/cluster/internal';
import type { Assumption, Scan } from '@offgrid/io';
import { blameUnread, readAngleFile } from './read-angle-file.js';
import type { ScanFlags } from './scan-flags.js';

/**
 * Opens a scan on disk as the flags say. Its assumptions take in those about a file of angles. The settings hold that
 * file's values, so other threads and machines need not read it.
 */
export async function openScanAt(
  disk: DiskFiles,
  path: string,
  flags: ScanFlags,
): Promise<{ scan: Scan; settings: Settings }> {
  const { angles, angleUnit } = flags;
  const assumptions: Assumption[] = [];
  let angleSettings: Settings & { unread?: string[] } = {};
  if (typeof angles === 'object') angleSettings = { angles, angleUnit: angleUnit ?? 'degrees' };
  if (typeof angles === 'string') angleSettings = await readAngleFile(angles, flags, assumptions);
  const settings = settingsIn({ ...flags, angles: undefined, ...angleSettings });
  const scan = await openScanOnDisk(disk, path, settings).catch((error) => {
    throw typeof angles === 'string' ? blameUnread(error, angles, angleSettings.unread ?? []) : error;
  });
  return { scan: { ...scan, assumptions: [...assumptions, ...scan.assumptions] }, settings };
}
