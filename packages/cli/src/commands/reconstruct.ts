import type { Scan } from '@offgrid/io';
import { ReconstructionPlan } from '@offgrid/tomography';
import { looksLikeFullTurn } from '@offgrid/tomography/internal';
import { describeAssumptions, describeScan, doubtsAbout } from '../ct/describe-scan.js';
import { inFlagTerms } from '../ct/in-flag-terms.js';
import { locateCenter } from '../ct/locate-center.js';
import { openScanAt } from '../ct/open-scan-at.js';
import { checkFlagsAgree, chooseRows, reconstructFlags, type ReconstructFlags } from '../ct/reconstruct-flags.js';
import { Sinograms } from '../ct/sinograms.js';
import { middleOf, writeSlices } from '../ct/write-slices.js';
import { extensionOf, refuseOverwriting } from '../files/check-output.js';
import { DiskFiles } from '../files/disk-files.js';
import { holdsOneSlice, pathOfSlice } from '../files/volume-writer.js';
import { arrayExtensions } from '../files/write-array.js';
import { defineCommand, type Report } from '../frame/command.js';
import { counted, rounded, secondsSince } from '../frame/format.js';
import type { Terminal } from '../frame/terminal.js';
import { UsageError } from '../frame/usage-error.js';

export const command = defineCommand({
  operand: { name: 'SCAN', help: 'Data Exchange, NXtomo, TIFF, a folder of TIFFs, or NPY' },
  output: {
    extensions: arrayExtensions,
    help: 'the slices; a name with %04d gives a file for each, and one PNG holds the middle slice',
    required: true,
  },
  flags: reconstructFlags,
  examples: [
    'offgrid reconstruct tooth.h5 -o tooth.png',
    'offgrid reconstruct scan.nxs -o volume.tif --rows 100:200 --remove-rings --filter hann',
    'offgrid reconstruct sinogram.tif -o slice.npy --angles 0:360:inclusive --center 245',
  ],
  run: ({ operand, flags, output, terminal }) => inFlagTerms(() => reconstructScan(operand, flags, output, terminal)),
});

async function reconstructScan(
  path: string,
  flags: ReconstructFlags,
  output: string,
  terminal: Terminal,
): Promise<Report> {
  const start = performance.now();
  checkFlagsAgree(flags);
  if (flags.range && extensionOf(output) !== '.png') throw new UsageError('--range applies only to a PNG');
  using disk = new DiskFiles();
  using scan = await openScanAt(disk, path, flags);
  const chosen = chooseRows(scan.rows, flags.rows);
  const rows = holdsOneSlice(output) ? ([middleOf(chosen), middleOf(chosen) + 1] as const) : chosen;
  for (let row = rows[0]; row < rows[1]; row++) refuseOverwriting(pathOfSlice(output, row), disk.used);

  const sinograms = new Sinograms(scan, flags, terminal);
  // The notes wait for the first rows, so that a file that cannot be read gives its one line and no more.
  terminal.hold();
  for (const line of [describeScan(scan), ...describeAssumptions(scan)]) terminal.note(line);
  for (const doubt of doubtsAbout(scan)) terminal.warn(doubt);
  const center = flags.center ?? locateCenter(sinograms, chosen, terminal);
  if (flags.center === undefined) terminal.note(`found the centre at column ${center.toFixed(2)} (--center)`);
  using plan = planFor(scan, center, flags, terminal);
  const first = sinograms.at(...rows);
  if (scan.anglesFrom === 'default' && looksLikeFullTurn(first)) {
    terminal.warn(
      'the views seem to cover a full turn; give --angles 0:360, or 0:360:inclusive if both ends are there',
    );
  }
  terminal.release();

  if (rows[1] - rows[0] < chosen[1] - chosen[0]) {
    const wayOut = 'pick another with --rows, or write all to .tif, .npy or slice_%04d.png';
    terminal.note(
      `a PNG holds one slice, so this is row ${rows[0]} of rows ${chosen[0]} to ${chosen[1] - 1}; ${wayOut}`,
    );
  }
  const isVolume = scan.stored.shape.length === 3 && !holdsOneSlice(output);
  const shape = [...(isVolume ? [rows[1] - rows[0]] : []), plan.size, plan.size];
  const range = await writeSlices({ sinograms, plan, rows, output, shape, range: flags.range, terminal });
  sinograms.corrector.report();

  const seconds = secondsSince(start);
  const { method = 'fourier' } = flags;
  const made = `${counted(rows[1] - rows[0], 'slice')} of ${plan.size} × ${plan.size}`;
  return {
    json: { output, center, shape, rows, method, range, seconds, assumptions: scan.assumptions },
    lines: [`wrote ${output}: ${made}, centre ${center.toFixed(2)}, in ${rounded(seconds, 3)} s`],
  };
}

function planFor(
  { angles, detectors }: Scan,
  center: number,
  flags: ReconstructFlags,
  terminal: Terminal,
): ReconstructionPlan {
  const { method, filter, iterations, regularization, nonNegative, padding, tolerance, pixelSize } = flags;
  return new ReconstructionPlan({
    ...{
      angles,
      detectors,
      center,
      pixelSize,
      method,
      filter,
      iterations,
      regularization,
      nonNegative,
      padding,
      tolerance,
    },
    size: flags.size ?? 'auto',
    circle: flags.keepCorners ? false : undefined,
    onWarning: ({ message }) => terminal.warn(message),
  });
}
