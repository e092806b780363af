import type { NDArray } from '@offgrid/core-wasm';
import { checkOptions, invalidArgument, readInteger, resultArray } from '@offgrid/core-wasm/internal';
import { badFile } from './bad-file.js';
import type { ByteSource } from './bytes/byte-source.js';
import { bytesPerSample, decodeSamples, type SampleType } from './bytes/sample-type.js';

/** The views of a SPECT study, in the geometry of `@offgrid/tomography`. */
export interface EmissionStudy {
  readonly format: 'Interfile' | 'DICOM';
  /** `[slices, angles, detectors]`, with the slices in the order of the camera's rows. */
  readonly sinograms: NDArray<'float32' | 'float64'>;
  /** In radians. 0 is the camera in front of the patient; seen from the feet, the angle grows anticlockwise. */
  readonly angles: Float64Array;
  /** The detector column of the axis. */
  readonly center: number;
  /** The width of a detector column in centimetres, if the file gives it. */
  readonly pixelSize: number | undefined;
  /** The height of a row, likewise. */
  readonly sliceSpacing: number | undefined;
  readonly heads: number;
  /** How many energy windows the file holds. The sinograms are those of one. */
  readonly energyWindows: number;
  /** What the file left unsaid, and what was taken instead. */
  readonly assumptions: readonly string[];
}

export interface EmissionStudyOptions {
  /** Counted from 1. Default: 1. */
  energyWindow?: number;
}

/** The window to read, counted from 1. Taking the first of several is noted in `assumptions`. */
export function chooseWindow(
  options: EmissionStudyOptions | undefined,
  caller: string,
  windows: number,
  assumptions: string[],
): number {
  checkOptions(options, ['energyWindow'], caller);
  const window = readInteger(options?.energyWindow ?? 1, 'energyWindow');
  if (window > windows)
    throw invalidArgument(`energy window ${window} was asked for, but the file has only ${windows}`);
  if (windows > 1 && options?.energyWindow === undefined) {
    assumptions.push(`the first of the ${windows} energy windows is the photopeak`);
  }
  return window;
}

export interface FrameLayout {
  readonly source: ByteSource;
  readonly offset: number;
  readonly rows: number;
  readonly columns: number;
  readonly type: SampleType;
  readonly littleEndian: boolean;
}

/** Throws unless the data hold this many frames. It comes before anything that a header's count would size. */
export function requireFrames({ source, offset, rows, columns, type }: FrameLayout, count: number): void {
  const needed = count * rows * columns * bytesPerSample(type);
  if (offset + needed <= source.size) return;
  throw badFile(
    `the data are truncated: ${count} frames of ${rows} × ${columns} ${type} need ${needed} bytes, ` +
      `but there are ${Math.max(0, source.size - offset)}; copy the file again`,
  );
}

/** The chosen frames as `[rows, frames, columns]`. Counts fit single precision, so only doubles stay double. */
export function readSinograms(layout: FrameLayout, frames: readonly number[]): EmissionStudy['sinograms'] {
  const { source, offset, rows, columns, type, littleEndian } = layout;
  const sinograms = resultArray([rows, frames.length, columns], type === 'float64' ? type : 'float32');
  const length = columns * bytesPerSample(type);
  frames.forEach((frame, view) => {
    const bytes = source.read(offset + frame * rows * length, rows * length);
    for (let row = 0; row < rows; row++) {
      const target = sinograms.data.subarray((row * frames.length + view) * columns);
      decodeSamples(bytes.subarray(row * length, (row + 1) * length), type, littleEndian, target);
    }
  });
  return sinograms;
}

export function radiansOf(degrees: readonly number[]): Float64Array {
  return Float64Array.from(degrees, (angle) => ((angle - 360 * Math.floor(angle / 360)) * Math.PI) / 180);
}

/** A length in millimetres as one in centimetres. Writers put 0 for one that they do not know. */
export function centimetresOf(millimetres: number | undefined): number | undefined {
  return millimetres !== undefined && millimetres > 0 ? millimetres / 10 : undefined;
}
