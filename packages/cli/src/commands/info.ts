import { OffgridError } from '@offgrid/core-wasm';
import { readGdsii, type ByteSource } from '@offgrid/io';
import { NPY_MAGIC, badFile, hasMagic, isGdsii, isHdf5, isTiff, readNpyHeader } from '@offgrid/io/internal';
import { doubtsAbout } from '../ct/describe-scan.js';
import { inFlagTerms } from '../ct/in-flag-terms.js';
import { openScanAt } from '../ct/open-scan-at.js';
import { scanFlags, type ScanFlags } from '../ct/scan-flags.js';
import { DiskFiles } from '../files/disk-files.js';
import { namingFile } from '../files/file-error.js';
import { defineCommand, type Report } from '../frame/command.js';
import { scanInfo } from '../info/scan-info.js';
import { tableInfo } from '../info/table-info.js';
import { describeLayout } from '../mask/layout.js';

/** Past this, a file that is in no binary format is not worth trying as a table. */
const LARGEST_TABLE = 2 ** 29;

export const command = defineCommand({
  operand: { name: 'FILE', help: 'a scan, a layout, an NPY array or a text table' },
  flags: scanFlags,
  examples: ['offgrid info scan.nxs', 'offgrid info stack.tif --angles angles.txt', 'offgrid info star.csv --json'],
  threads: false,
  async run({ operand, flags, terminal }) {
    using disk = new DiskFiles();
    const file = disk.open(operand);
    if (!(file instanceof Map) && isGdsii(file))
      return namingFile(operand, () => describeLayout(readGdsii(file), terminal));
    const other = file instanceof Map ? undefined : await namingFile(operand, () => otherInfo(file, flags));
    if (other) return other;
    using scan = await inFlagTerms(() => openScanAt(disk, operand, flags));
    for (const doubt of doubtsAbout(scan)) terminal.warn(doubt);
    return scanInfo(scan);
  },
});

/** Describes a file that is not a scan. */
function otherInfo(file: ByteSource, { decimal }: ScanFlags): Report | undefined {
  if (file.size === 0 || isHdf5(file) || isTiff(file)) return undefined;
  if (hasMagic(file, NPY_MAGIC)) return arrayInfo(file);
  const foreign = 'the file is not HDF5, TIFF or NPY';
  if (file.size > LARGEST_TABLE) throw badFile(foreign);
  try {
    return tableInfo(file.read(0, file.size), { decimal });
  } catch (cause) {
    throw cause instanceof OffgridError ? badFile(`${foreign}, nor a table: ${cause.message}`, cause) : cause;
  }
}

function arrayInfo(file: ByteSource): Report | undefined {
  const { shape, type: partType, isComplex } = readNpyHeader(file);
  if (!isComplex && (shape.length === 2 || shape.length === 3) && !shape.includes(0)) return undefined;
  const type = isComplex ? partType.replace(/\D+(\d+)/, (_, bits) => `complex${2 * bits}`) : partType;
  return { json: { kind: 'array', format: 'NPY', shape, type }, lines: [`NPY: ${shape.join(' × ') || 1} ${type}`] };
}
