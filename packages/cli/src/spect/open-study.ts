import { namingFile, type DiskFiles } from '@offgrid/cluster/internal';
import { OffgridError } from '@offgrid/core-wasm';
import { formatShape, invalidArgument, readRealInput } from '@offgrid/core-wasm/internal';
import { readDicomNm, readInterfile, readNpy, type Assumption, type ByteSource, type EmissionStudy } from '@offgrid/io';
import { NPY_MAGIC, badFile, hasMagic, isDicom, isInterfile, spreadRange } from '@offgrid/io/internal';
import { toSinograms } from '@offgrid/tomography';
import { readAngleFile } from '../ct/read-angle-file.js';
import { UsageError } from '../frame/usage-error.js';
import type { SpectFlags } from './spect-flags.js';

export interface Study extends Omit<EmissionStudy, 'format'> {
  readonly format: EmissionStudy['format'] | 'NPY';
  /** False for a lone sinogram, which gives an image and not a volume. */
  readonly isStack: boolean;
}

export function openFile(disk: DiskFiles, path: string): ByteSource {
  const file = disk.open(path);
  if (file instanceof Map) throw new OffgridError('bad-file', `cannot read ${path}: it is a folder; name a file`);
  return file;
}

/** Reads a study in a format that has a header. Nothing if the file is in neither. */
export async function readClinical(file: ByteSource, energyWindow?: number): Promise<Study | undefined> {
  const read = isDicom(file) ? readDicomNm : isInterfile(file) ? readInterfile : undefined;
  return read && { ...(await read(file, { energyWindow })), isStack: true };
}

/** The study, with whatever the flags override. */
export async function openStudy(disk: DiskFiles, path: string, flags: SpectFlags): Promise<Study> {
  const file = openFile(disk, path);
  const study = await namingFile(
    path,
    async () => (await readClinical(file, flags.energyWindow)) ?? fromNpy(file, flags),
  );
  if (flags.layout && study.format !== 'NPY') throw new UsageError('--layout applies only to NPY');
  const assumed: Assumption[] = [];
  const views = study.angles.length;
  const angles = (await anglesFrom(flags, views, assumed)) ?? study.angles;
  if (typeof flags.angles === 'string') disk.used.add(flags.angles);
  if (angles.length !== views) {
    throw invalidArgument(`--angles gives ${angles.length} angles for ${views} views; check the file, and --layout`);
  }
  const pixelSize = flags.pixelSize === undefined ? study.pixelSize : flags.pixelSize / 10;
  return {
    ...study,
    angles,
    pixelSize,
    center: flags.center ?? study.center,
    sliceSpacing: study.sliceSpacing ?? pixelSize,
    assumptions: [...study.assumptions, ...assumed.map(({ message }) => message)],
  };
}

function fromNpy(file: ByteSource, flags: SpectFlags): Study {
  if (!hasMagic(file, NPY_MAGIC)) throw badFile('the file is not DICOM, NPY or an Interfile header');
  if ((flags.energyWindow ?? 1) > 1) throw new UsageError('--energy-window does not apply to NPY');
  const array = readRealInput(readNpy(file), 'the array');
  const { shape } = array;
  if (shape.length < 2 || shape.length > 3 || shape.includes(0)) {
    throw badFile(`it has shape ${formatShape(shape)}; views are [angles, detectors] or [slices, angles, detectors]`);
  }
  const isStack = shape.length === 3;
  const stack = isStack && flags.layout === 'projections' ? toSinograms(array) : array;
  const [views, detectors] = stack.shape.slice(-2);
  const assumptions = [
    isStack && !flags.layout && 'the axes are [slices, angles, detectors] (--layout)',
    !flags.angles && 'the views are evenly spaced from 0° up to 360° (--angles)',
    flags.center === undefined && `the axis is at column ${detectors >> 1} (--center)`,
  ].filter((line) => line !== false);
  return {
    format: 'NPY',
    isStack,
    assumptions,
    heads: 1,
    energyWindows: 1,
    pixelSize: undefined,
    sliceSpacing: undefined,
    sinograms: { ...stack, shape: [isStack ? stack.shape[0] : 1, views, detectors] },
    angles: spreadRange({ from: 0, to: 2 * Math.PI }, views),
    center: detectors >> 1,
  };
}

async function anglesFrom(flags: SpectFlags, views: number, assumed: Assumption[]): Promise<Float64Array | undefined> {
  const { angles, angleUnit, angleColumn, delimiter, decimal, encoding } = flags;
  if (angles === undefined) return undefined;
  const given =
    typeof angles === 'string'
      ? await readAngleFile(angles, { angleUnit, angleColumn, delimiter, decimal, encoding }, assumed)
      : { angles: spreadRange(angles, views), angleUnit };
  return (given.angles as Float64Array).map((angle) => angle * (given.angleUnit === 'radians' ? 1 : Math.PI / 180));
}
