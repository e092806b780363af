import {
  DiskFiles,
  chooseRows,
  eachRow,
  holdsOneSlice,
  namingFile,
  pathOfSlice,
  rowsHeldBy,
} from '@offgrid/cluster/internal';
import type { NDArray } from '@offgrid/core-wasm';
import { resultArray, sizeOf } from '@offgrid/core-wasm/internal';
import { greyRange } from '@offgrid/io/internal';
import { attenuationMismatch, reconstructAttenuated, type Warning } from '@offgrid/tomography';
import { inFlagTerms } from '../ct/in-flag-terms.js';
import { extensionOf, refuseOverwriting } from '../files/check-output.js';
import { VolumeWriter } from '../files/volume-writer.js';
import { arrayExtensions } from '../files/write-array.js';
import { defineCommand, type Report } from '../frame/command.js';
import { counted, rounded, secondsSince } from '../frame/format.js';
import type { Terminal } from '../frame/terminal.js';
import { UsageError } from '../frame/usage-error.js';
import { describeStudy } from '../spect/describe-study.js';
import { openFile, openStudy } from '../spect/open-study.js';
import { readMap } from '../spect/read-map.js';
import { spectFlags, type SpectFlags } from '../spect/spect-flags.js';

export const command = defineCommand({
  operand: { name: 'PROJECTIONS', help: 'DICOM NM, an Interfile header, or NPY. This is not a medical device.' },
  output: {
    extensions: arrayExtensions,
    help: 'the slices; a name with %04d gives a file for each, and one PNG holds the middle slice',
    required: true,
  },
  flags: spectFlags,
  examples: [
    'offgrid spect study.hs -o volume.npy',
    'offgrid spect tomo.dcm --attenuation map.npy --attenuation-pixel-size 0.98,2.5 -o volume.tif',
    'offgrid spect views.npy --angles 0:180 --pixel-size 4 --attenuation map.npy --method iterative -o slice.png',
  ],
  run: ({ operand, flags, output, terminal }) => inFlagTerms(() => reconstructStudy(operand, flags, output, terminal)),
});

async function reconstructStudy(path: string, flags: SpectFlags, output: string, terminal: Terminal): Promise<Report> {
  const start = performance.now();
  const { attenuation, method = 'osem', iterations, subsets, filter, cutoff, regularization, modes, tolerance } = flags;
  const isPicture = extensionOf(output) === '.png';
  if (flags.range && !isPicture) throw new UsageError('--range applies only to a PNG');
  if (flags.attenuationPixelSize && attenuation === undefined) {
    throw new UsageError('--attenuation-pixel-size applies only with --attenuation');
  }
  using disk = new DiskFiles();
  const study = await openStudy(disk, path, flags);
  const { angles, center, pixelSize = 1, assumptions } = study;
  const [slices, , detectors] = study.sinograms.shape;
  const size = flags.size ?? detectors;

  terminal.hold();
  terminal.note(describeStudy(study));
  for (const line of assumptions) terminal.note(`assuming that ${line}`);
  const maps =
    attenuation === undefined
      ? resultArray([size, size], 'float32')
      : await namingFile(attenuation, () => readMap(openFile(disk, attenuation), study, size, flags, terminal));
  if (attenuation === undefined) terminal.note('there is no map, so attenuation is not corrected (--attenuation)');
  const chosen = chooseRows(slices, flags.rows);
  const rows = rowsHeldBy(output, chosen);
  if (rows[1] - rows[0] < chosen[1] - chosen[0])
    terminal.note(`a PNG holds one slice, so this is row ${rows[0]} (--rows)`);
  refuseOverwriting(
    eachRow(rows).map((row) => pathOfSlice(output, row)),
    disk.used,
  );

  // A failure of the library's checks comes before its first progress, and is then the only line.
  const progressOf = (label: string): ((fraction: number) => void) => {
    const progress = terminal.progress(label);
    return (fraction) => {
      terminal.release();
      progress(fraction);
    };
  };
  const [sinograms, map] = [slab(study.sinograms, ...rows), maps.shape.length === 3 ? slab(maps, ...rows) : maps];
  const onWarning = ({ message }: Warning): void => terminal.warn(message);
  const common = { angles, center, pixelSize, size, tolerance, onWarning };
  const mismatch =
    flags.check && attenuationMismatch(sinograms, map, { ...common, onProgress: progressOf('checking') });
  const volume = reconstructAttenuated(sinograms, map, {
    ...common,
    method,
    iterations,
    subsets,
    filter,
    cutoff,
    regularization,
    modes,
    onProgress: progressOf('reconstructing'),
  });
  // Counts per voxel, so that the units do not hang on whether the pixel size is known.
  for (let i = 0; i < volume.data.length; i++) volume.data[i] *= pixelSize;

  const shape = volume.shape.slice(study.isStack && !holdsOneSlice(output) ? 0 : 1);
  const range = isPicture ? (flags.range ?? [0, greyRange(volume.data)[1]]) : undefined;
  using writer = new VolumeWriter(output, shape);
  for (let i = 0; i < volume.shape[0]; i++) {
    writer.write(rows[0] + i, { ...slab(volume, i, i + 1), shape: [size, size] }, { range });
  }
  writer.commit();

  const seconds = secondsSince(start);
  const made = `${counted(volume.shape[0], 'slice')} of ${size} × ${size} by ${method}`;
  return {
    json: { output, shape, rows, method, center, pixelSize: study.pixelSize, mismatch, range, seconds, assumptions },
    lines: [
      ...(mismatch === undefined ? [] : [`the mismatch between the views and the map is ${rounded(mismatch, 3)}`]),
      `wrote ${output}: ${made}, in ${rounded(seconds, 3)} s`,
    ],
  };
}

function slab({ data, shape: [, ...rest], dtype }: NDArray, from: number, to: number): NDArray {
  return { data: data.subarray(from * sizeOf(rest), to * sizeOf(rest)), shape: [to - from, ...rest], dtype };
}
