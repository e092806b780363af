import { DiskFiles, chooseRows, eachRow, findConflict, flagOf, isResumable } from '@offgrid/cluster/internal';
import { pathOfSlice, rowsHeldBy, runVolume, volumeExtensions, type Observer } from '@offgrid/cluster/internal';
import { describeAssumptions, describeScan, doubtsAbout } from '../ct/describe-scan.js';
import { inFlagTerms } from '../ct/in-flag-terms.js';
import { openScanAt } from '../ct/open-scan-at.js';
import { reconstructFlags } from '../ct/reconstruct-flags.js';
import { refuseOverwriting } from '../files/check-output.js';
import { defineCommand, type Invocation, type Report } from '../frame/command.js';
import { counted, rounded, secondsSince } from '../frame/format.js';
import { Interrupts } from '../frame/interrupts.js';
import { TimeLeft } from '../frame/time-left.js';
import { UsageError } from '../frame/usage-error.js';

const outputFlag = {
  extensions: volumeExtensions,
  help: 'the slices; a name with %04d gives a file for each, and one PNG holds the middle slice',
  required: true,
} as const;

export const command = defineCommand({
  operand: { name: 'SCAN', help: 'Data Exchange, NXtomo, TIFF, a folder of TIFFs, or NPY' },
  output: outputFlag,
  flags: reconstructFlags,
  examples: [
    'offgrid reconstruct tooth.h5 -o tooth.png',
    'offgrid reconstruct scan.nxs -o volume.tif --rows 100:200 --remove-rings --filter hann',
    'offgrid reconstruct sinogram.tif -o slice.npy --angles 0:360:inclusive --center 245',
    'offgrid reconstruct scan.h5 -o slices/%04d.tif',
    'offgrid reconstruct scan.h5 -o volume.zarr --redis redis://head-node',
  ],
  run: (invocation) => inFlagTerms(() => reconstructScan(invocation)),
});

async function reconstructScan(invocation: Invocation<typeof reconstructFlags, typeof outputFlag>): Promise<Report> {
  const { operand: path, flags, output, threads, terminal } = invocation;
  const { memory, overwrite, redis, method = 'fourier' } = flags;
  const start = performance.now();
  const conflict = findConflict(output, flags, flagOf);
  if (conflict) throw new UsageError(conflict);
  using disk = new DiskFiles();
  const opened = await openScanAt(disk, path, flags);
  using scan = opened.scan;
  const inputs = [...disk.used];
  const chosen = chooseRows(scan.rows, flags.rows);
  const rows = rowsHeldBy(output, chosen);
  const targets = eachRow(rows).map((row) => pathOfSlice(output, row));
  refuseOverwriting(targets, typeof flags.angles === 'string' ? [...inputs, flags.angles] : inputs);

  // The notes wait for the first rows, so that a file that cannot be read gives its one line and no more.
  terminal.hold();
  for (const line of [describeScan(scan), ...describeAssumptions(scan)]) terminal.note(line);
  for (const doubt of doubtsAbout(scan)) terminal.warn(doubt);
  if (rows[1] - rows[0] < chosen[1] - chosen[0]) {
    const wayOut = 'pick another with --rows, or write all to .tif, .npy or slice_%04d.png';
    terminal.note(
      `a PNG holds one slice, so this is row ${rows[0]} of rows ${chosen[0]} to ${chosen[1] - 1}; ${wayOut}`,
    );
  }

  using interrupts = new Interrupts();
  const { signal } = interrupts;
  const observer: Observer = {
    note: (message) => terminal.note(message),
    warn: (message) => terminal.warn(message),
    progress: terminal.progress('reconstructing', new TimeLeft()),
    onChecked: () => terminal.release(),
    onWriting: () => interrupts.listen(),
  };
  const job = { scan, path, inputs, output, chosen, settings: opened.settings, threads, memory, overwrite, redis };
  const { center, shape, range, reused } = await runVolume({ ...job, observer, signal }).finally(() => {
    terminal.clearProgress();
    if (signal.aborted && isResumable(output)) terminal.note('interrupted; run the same command again to resume');
    interrupts.passOn();
  });
  if (range && !flags.range)
    terminal.note(`black is ${rounded(range[0], 3)} and white ${rounded(range[1], 3)} (--range)`);

  const seconds = secondsSince(start);
  const made = `${counted(rows[1] - rows[0], 'slice')} of ${shape.slice(-2).join(' × ')}`;
  return {
    json: { output, center, shape, rows, method, range, reused, seconds, assumptions: scan.assumptions },
    lines: [`wrote ${output}: ${made}, centre ${center.toFixed(2)}, in ${rounded(seconds, 3)} s`],
  };
}
