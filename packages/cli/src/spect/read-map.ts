import type { NDArray } from '@offgrid/core-wasm';
import { formatShape, invalidArgument, readRealInput, requireFinite } from '@offgrid/core-wasm/internal';
import type { RealDType } from '@offgrid/core-wasm/internal';
import { readNpy, readTiff, type ByteSource } from '@offgrid/io';
import { NPY_MAGIC, badFile, hasMagic, isInterfile, isTiff, readInterfileImage } from '@offgrid/io/internal';
import { refuseHounsfield, resampleAxis } from '@offgrid/tomography/internal';
import { rounded } from '../frame/format.js';
import type { Terminal } from '../frame/terminal.js';
import type { Study } from './open-study.js';
import type { SpectFlags } from './spect-flags.js';

type Volume = NDArray<RealDType>;

interface StoredMap {
  volume: Volume;
  /** In centimetres: of its slices, rows and columns. */
  spacings: readonly (number | undefined)[];
  /** The index of the axis among this many rows or columns. */
  middleOf(count: number): number;
}

/** In 1/cm. Lung at 511 keV is above the first, and bone at 70 keV is below the second. */
const PLAUSIBLE_PEAK = [0.035, 1.5];

/** The attenuation map on the grid of the image: `[size, size]` for every slice, or `[slices, size, size]`. */
export async function readMap(
  file: ByteSource,
  study: Study,
  size: number,
  flags: SpectFlags,
  terminal: Terminal,
): Promise<Volume> {
  const stored = await readStored(file);
  const { pixelSize } = study;
  const { data, shape } = stored.volume;
  requireFinite(stored.volume, 'attenuation');
  refuseHounsfield(data, pixelSize ?? 1);
  if (pixelSize === undefined) {
    throw invalidArgument("a map in 1/cm needs the width of the detector's columns; give --pixel-size in mm");
  }
  const peak = (data as Float64Array).reduce((a, b) => Math.max(a, b));
  if (peak !== 0 && (peak < PLAUSIBLE_PEAK[0] || peak > PLAUSIBLE_PEAK[1])) {
    terminal.warn(`the map's greatest value is ${rounded(peak, 3)}, but water has about 0.15; is it in 1/cm?`);
  }

  const [across, along] = flags.attenuationPixelSize?.map((length) => length / 10) ?? [];
  const slices = study.sinograms.shape[0];
  const wanted = [
    { count: slices, origin: (slices - 1) / 2, spacing: study.sliceSpacing ?? pixelSize },
    ...[0, 1].map(() => ({ count: size, origin: size >> 1, spacing: pixelSize })),
  ];
  const isFlat = shape[0] === 1;
  let volume = stored.volume;
  for (const axis of isFlat ? [1, 2] : [1, 2, 0]) {
    const [count, to] = [shape[axis], wanted[axis]];
    const spacing = (axis === 0 ? along : across) ?? stored.spacings[axis];
    if (spacing === undefined && count !== to.count) {
      throw invalidArgument(
        `the map has shape ${formatShape(shape.slice(isFlat ? 1 : 0))}, but the image has ` +
          `${formatShape([slices, size, size].slice(study.isStack ? 0 : 1))}; if the map is on a grid of its own, ` +
          `give its ${axis === 0 ? 'pixel width and slice spacing' : 'pixel width'} with --attenuation-pixel-size`,
      );
    }
    const from = {
      count,
      origin: axis === 0 ? (count - 1) / 2 : stored.middleOf(count),
      spacing: spacing ?? to.spacing,
    };
    if (axis === 0 && (count + 1) * from.spacing < slices * to.spacing) {
      terminal.warn('the map is shorter than the study, so the slices at both ends are not corrected');
    }
    volume = resampleAxis(volume, axis, from, to);
  }
  if (isFlat && slices > 1) terminal.note('the map has one slice, which serves for all');
  return isFlat ? { ...volume, shape: [size, size] } : volume;
}

async function readStored(file: ByteSource): Promise<StoredMap> {
  if (isInterfile(file)) return { ...readInterfileImage(file), middleOf: (count) => (count - 1) / 2 };
  const read = hasMagic(file, NPY_MAGIC) ? readNpy : isTiff(file) ? readTiff : undefined;
  if (!read) throw badFile('a map must be NPY, TIFF or an Interfile header');
  const array = readRealInput(await read(file), 'the map');
  const { shape } = array;
  if (shape.length < 2 || shape.length > 3 || shape.includes(0)) {
    throw badFile(`the map has shape ${formatShape(shape)}; it must be [rows, columns] or [slices, rows, columns]`);
  }
  return { volume: { ...array, shape: [1, ...shape].slice(-3) }, spacings: [], middleOf: (count) => count >> 1 };
}
