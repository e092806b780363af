import { realDTypeOf, type RealDType } from '@offgrid/core-wasm/internal';
import type { AngleRange, Scan, ScanOptions } from '@offgrid/io';
import type { ReconstructionPlanOptions } from '@offgrid/tomography';

type MethodSettings = Pick<
  ReconstructionPlanOptions,
  | 'center'
  | 'pixelSize'
  | 'method'
  | 'filter'
  | 'iterations'
  | 'regularization'
  | 'nonNegative'
  | 'padding'
  | 'tolerance'
>;

/** All that decides a volume's values. Each is the flag of `offgrid reconstruct` that has its name. */
export interface Settings extends MethodSettings, Pick<ScanOptions, 'angleUnit' | 'layout' | 'values' | 'dataset'> {
  /** One for each view, or a range. They are radians unless `angleUnit` says otherwise. */
  angles?: ArrayLike<number> | AngleRange;
  /** The paths of frames that are kept apart: a TIFF, a folder of them, or NPY. */
  flats?: string;
  darks?: string;
  /** In place of flats, how many columns see the open beam at the left and at the right. */
  margin?: readonly number[];
  removeZingers?: boolean;
  zingerThreshold?: number;
  removeRings?: boolean;
  ringWidth?: number;
  /** δ/β for Paganin's filter. It needs `energy` in keV, and `distance` and `pixelSize` in metres. */
  paganin?: number;
  energy?: number;
  distance?: number;
  /** The image's side. Default: the field of view. */
  size?: number;
  keepCorners?: boolean;
  /** Default: single, unless the file holds float64. */
  precision?: 'single' | 'double';
  /** The values of black and white in a PNG. */
  range?: [number, number];
}

export const settingNames = [
  ...(['angles', 'angleUnit', 'layout', 'values', 'dataset', 'flats', 'darks', 'margin'] as const),
  ...(['removeZingers', 'zingerThreshold', 'removeRings', 'ringWidth', 'paganin', 'energy', 'distance'] as const),
  ...(['center', 'pixelSize', 'method', 'filter', 'iterations', 'regularization', 'nonNegative'] as const),
  ...(['size', 'padding', 'keepCorners', 'tolerance', 'precision', 'range'] as const),
] satisfies (keyof Settings)[];

/** Only the settings among `options`, as plain JSON in a fixed order, so that equal settings are equal text. */
export function settingsIn(options: Settings): Settings {
  const { angles } = options;
  const plain = { ...options, angles: ArrayBuffer.isView(angles) ? Array.from(angles as Float64Array) : angles };
  const given = settingNames.filter((name) => plain[name] !== undefined && plain[name] !== false);
  return Object.fromEntries(given.map((name) => [name, plain[name]]));
}

export function dtypeFor(scan: Scan, { precision }: Settings): RealDType {
  return realDTypeOf[precision ?? (scan.stored.type === 'float64' ? 'double' : 'single')];
}
