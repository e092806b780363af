import { DiskFiles, namingFile } from '@offgrid/cluster/internal';
import { OffgridError } from '@offgrid/core-wasm';
import { readGdsii, type ByteSource } from '@offgrid/io';
import { NPY_MAGIC, badFile, hasMagic, isGdsii, isHdf5, isTiff } from '@offgrid/io/internal';
import { doubtsAbout } from '../ct/describe-scan.js';
import { inFlagTerms } from '../ct/in-flag-terms.js';
import { openScanAt } from '../ct/open-scan-at.js';
import { scanFlags, type ScanFlags } from '../ct/scan-flags.js';
import { readNamedTouchstone } from '../fit/network-file.js';
import { defineCommand, type Report } from '../frame/command.js';
import type { Terminal } from '../frame/terminal.js';
import { arrayInfo } from '../info/array-info.js';
import { networkInfo } from '../info/network-info.js';
import { scanInfo } from '../info/scan-info.js';
import { tableInfo } from '../info/table-info.js';
import { describeLayout, readLayout } from '../mask/layout.js';
import { studyInfo } from '../spect/describe-study.js';
import { parseTable } from '../tables/table-flags.js';

/** Past this, a file that is in no binary format is not worth trying as a table. */
const LARGEST_TABLE = 2 ** 29;

export const command = defineCommand({
  operand: { name: 'FILE', help: 'a scan, a SPECT study, a layout, an NPY array, a Touchstone file or a text table' },
  flags: scanFlags,
  examples: ['offgrid info scan.nxs', 'offgrid info stack.tif --angles angles.txt', 'offgrid info star.csv --json'],
  threads: false,
  async run({ operand, flags, terminal }) {
    using disk = new DiskFiles();
    const file = disk.open(operand);
    const other =
      file instanceof Map
        ? undefined
        : await namingFile(operand, async () => (await studyInfo(file)) ?? otherInfo(operand, file, flags, terminal));
    if (other) return other;
    using scan = (await inFlagTerms(() => openScanAt(disk, operand, flags))).scan;
    for (const doubt of doubtsAbout(scan)) terminal.warn(doubt);
    return scanInfo(scan);
  },
});

/** Describes a file that is not a scan. */
function otherInfo(path: string, file: ByteSource, flags: ScanFlags, terminal: Terminal): Report | undefined {
  if (file.size === 0 || isHdf5(file) || isTiff(file)) return undefined;
  if (hasMagic(file, NPY_MAGIC)) return arrayInfo(file);
  if (isGdsii(file)) return describeLayout(readGdsii(file), terminal);
  const network = readNamedTouchstone(path, file);
  if (network) return networkInfo(network);
  const foreign = 'the file is not HDF5, TIFF, NPY or GDSII';
  if (file.size > LARGEST_TABLE) throw badFile(foreign);
  if (/\.gds\w*\.gz$/i.test(path)) return describeLayout(readLayout(file.read(0, file.size)), terminal);
  try {
    return tableInfo(parseTable(file.read(0, file.size), flags));
  } catch (cause) {
    throw cause instanceof OffgridError ? badFile(`${foreign}, nor a table: ${cause.message}`, cause) : cause;
  }
}
