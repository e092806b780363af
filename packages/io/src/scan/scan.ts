import type { Input, NDArray } from '@offgrid/core-wasm';
import type { RealDType } from '@offgrid/core-wasm/internal';
import type { ByteSource } from '../bytes/byte-source.js';

/** One file, or a folder of TIFFs as a map from names to files. */
export type ScanFiles = Uint8Array | ByteSource | ReadonlyMap<string, Uint8Array | ByteSource>;

export const layouts = ['sinograms', 'projections', 'transposed'] as const;
export const valueKinds = ['counts', 'transmission', 'line-integrals'] as const;
export const angleUnits = ['degrees', 'radians'] as const;

/** `[slices, angles, detectors]`, `[angles, slices, detectors]` or `[slices, detectors, angles]`. */
export type ScanLayout = (typeof layouts)[number];
export type ScanValues = (typeof valueKinds)[number];
export type AngleUnit = (typeof angleUnits)[number];

/** Evenly spaced angles, in radians, as many as there are views. `to` is left out unless `inclusive`. */
export interface AngleRange {
  from: number;
  to: number;
  inclusive?: boolean;
}

/** Each overrides what the file says, or what would be assumed. */
export interface ScanOptions {
  /** One for each view, in radians unless `angleUnit` says otherwise, or a range. */
  angles?: Input | AngleRange;
  /** The unit of `angles`, or else of the file's angles. */
  angleUnit?: AngleUnit;
  layout?: ScanLayout;
  values?: ScanValues;
  /** The path of the frames in an HDF5 file. */
  dataset?: string;
  /** Open-beam and dark frames that are kept in TIFF or NPY files of their own. */
  flats?: ScanFiles;
  darks?: ScanFiles;
  /** Gives a file from the `plugins` folder of h5wasm-plugins, for Blosc, bitshuffle, LZF, LZ4, Zstandard and others. */
  hdf5Plugin?: (fileName: string) => Uint8Array;
}

/** Something that the file did not say, and the option that says it. */
export interface Assumption {
  option: 'angles' | 'angleUnit' | 'layout' | 'values' | 'dataset' | 'flats' | 'darks';
  message: string;
}

export interface SlabOptions {
  /** Default: `'float32'`, unless the file holds float64. */
  dtype?: RealDType;
  /** Only the views from the first up to, but without, the second. */
  views?: readonly [from: number, to: number];
}

/** Some detector rows. Each array is `[rows, frames, detectors]`. */
export interface Slab {
  sinograms: NDArray<RealDType>;
  flats: NDArray<RealDType> | undefined;
  darks: NDArray<RealDType> | undefined;
}

/** An open parallel-beam scan. Nothing large is read until `read`. */
export interface Scan extends Disposable {
  readonly format: 'Data Exchange' | 'NeXus' | 'HDF5' | 'TIFF' | 'NPY';
  /** The path of the frames, in an HDF5 file. */
  readonly dataset: string | undefined;
  /** The array as the file has it. */
  readonly stored: { shape: readonly number[]; type: string; compression: string | undefined };
  readonly layout: ScanLayout;
  readonly rows: number;
  readonly views: number;
  readonly detectors: number;
  readonly flats: number;
  readonly darks: number;
  /** In radians. */
  readonly angles: Float64Array;
  /** `'default'` is half a turn, for want of anything else. */
  readonly anglesFrom: 'file' | 'options' | 'default';
  readonly values: ScanValues;
  readonly assumptions: readonly Assumption[];
  /** How many rows are stored together, so that reading fewer at a time repeats work. */
  readonly rowsPerBlock: number;
  /** Rows from `from` up to, but without, `to`. */
  read(from: number, to: number, options?: SlabOptions): Slab;
  dispose(): void;
}
