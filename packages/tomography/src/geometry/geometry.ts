import type { Input } from '@offgrid/core-wasm';
import {
  invalidArgument,
  readInteger,
  readNumber,
  readPositive,
  requireMemory,
  tabulatePolar,
  type Precision,
} from '@offgrid/core-wasm/internal';
import { readAngles } from './read-angles.js';
import { requireViews, widthOf, type RealArray } from './stacks.js';

export interface GeometryOptions {
  /** The direction of each view, in radians, in any order. */
  angles: Input;
  /** The detector column that the axis of rotation projects to. It may be fractional. Default: ⌊detectors / 2⌋. */
  center?: number;
  /** The width of a pixel, and of a detector column, in your unit of length. Default: 1. */
  pixelSize?: number;
}

/**
 * Pixel (row, column) lies at x = column − ⌊size/2⌋, y = ⌊size/2⌋ − row. In the view at angle θ it projects to detector
 * column center + x cos θ + y sin θ.
 */
export interface Geometry {
  readonly angles: Float64Array;
  readonly detectors: number;
  readonly size: number;
  readonly center: number;
  readonly pixelSize: number;
}

export const geometryOptionNames = ['angles', 'center', 'pixelSize'] as const;

/** `size` and `detectors` default to each other. */
export function readGeometry(options: Partial<GeometryOptions> & { size?: number; detectors?: number } = {}): Geometry {
  const angles = readAngles(options.angles);
  const given = options.size === undefined ? undefined : readInteger(options.size, 'size');
  const detectors = readInteger(options.detectors ?? given, 'detectors');
  const size = given ?? detectors;
  const center = readNumber(options.center ?? Math.floor(detectors / 2), 'center');
  if (center < -0.5 || center > detectors - 0.5) {
    throw invalidArgument(
      `center is ${center}, which is off the detector: its columns run from 0 to ${detectors - 1}; ` +
        'give the column of the axis, counted from 0, or use findCenter',
    );
  }
  requireMemory(
    8 * (size * size + angles.length * detectors),
    `a slice of ${size} × ${size} with ${angles.length} views of ${detectors} detectors`,
  );
  return { angles, detectors, size, center, pixelSize: readPositive(options.pixelSize ?? 1, 'pixelSize') };
}

/** The geometry of a sinogram that is at hand, whose width is the detector's. */
export function readSinogramGeometry(
  sinogram: RealArray,
  options: Partial<GeometryOptions> & { size?: number } = {},
): Geometry {
  // A transposed sinogram would otherwise be reported as whatever it breaks first, such as the centre.
  requireViews(sinogram, readAngles(options.angles).length);
  return readGeometry({ ...options, detectors: widthOf(sinogram) });
}

/** A reconstruction is divided by the pixel size. Below these, values of about 1 would overflow. */
const LEAST_PIXEL_SIZE = { single: 1e-37, double: 1e-307 };

export function requireInvertiblePixel({ pixelSize }: Geometry, precision: Precision): void {
  if (pixelSize >= LEAST_PIXEL_SIZE[precision]) return;
  throw invalidArgument(
    `pixelSize is ${pixelSize}, so the image would overflow ${precision} precision; use a smaller unit of length`,
  );
}

/** From the axis to the farther end of the detector. */
export function reachOf({ detectors, center }: Pick<Geometry, 'detectors' | 'center'>): number {
  return Math.max(center, detectors - 1 - center);
}

/** From the axis to the farthest pixel of an image. */
export function cornerOf(size: number): number {
  return Math.SQRT2 * Math.floor(size / 2);
}

/** The cosine and sine of each view, times a length, as the kernels take them. */
export function viewVectorsOf(angles: Float64Array, length: number = 1): Float64Array {
  return tabulatePolar(
    angles.length,
    (view) => angles[view],
    () => length,
  );
}
