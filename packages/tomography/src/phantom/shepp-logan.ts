import { checkOptions, readChoice, readInteger, resultArray, type RealDType } from '@offgrid/core-wasm/internal';
import { geometryOptionNames, readGeometry, type GeometryOptions } from '../geometry/geometry.js';
import type { RealArray } from '../geometry/stacks.js';

export interface PhantomOptions {
  /** Default: `'float64'`. */
  dtype?: RealDType;
}

export interface PhantomSinogramOptions extends PhantomOptions, GeometryOptions {
  /** The detector's columns. Default: `size`. */
  detectors?: number;
}

/** Shepp and Logan's head in the unit disc, with Toft's higher contrast: value, half axes, centre, tilt in degrees. */
const ELLIPSES = [
  [1, 0.69, 0.92, 0, 0, 0],
  [-0.8, 0.6624, 0.874, 0, -0.0184, 0],
  [-0.2, 0.11, 0.31, 0.22, 0, -18],
  [-0.2, 0.16, 0.41, -0.22, 0, 18],
  [0.1, 0.21, 0.25, 0, 0.35, 0],
  [0.1, 0.046, 0.046, 0, 0.1, 0],
  [0.1, 0.046, 0.046, 0, -0.1, 0],
  [0.1, 0.046, 0.023, -0.08, -0.605, 0],
  [0.1, 0.023, 0.023, 0, -0.606, 0],
  [0.1, 0.023, 0.046, 0.06, -0.605, 0],
];

/** In pixels and radians. */
function ellipsesFor(size: number): Record<'value' | 'a' | 'b' | 'x' | 'y' | 'tilt', number>[] {
  return ELLIPSES.map(([value, ...rest]) => {
    const [a, b, x, y] = rest.map((length) => (length * size) / 2);
    return { value, a, b, x, y, tilt: (rest[4] * Math.PI) / 180 };
  });
}

function zeros(shape: readonly number[], { dtype = 'float64' }: PhantomOptions = {}): RealArray {
  return resultArray(shape, readChoice(dtype, ['float32', 'float64'], 'dtype'));
}

/**
 * The Shepp–Logan head phantom, sampled at the centre of each pixel. Its values run from 0 to 1.
 *
 * @example
 * const image = sheppLogan(256);
 */
export function sheppLogan(size: number, options?: PhantomOptions): RealArray {
  checkOptions(options, ['dtype'], 'sheppLogan');
  const image = zeros([readInteger(size, 'size'), size], options);
  const half = Math.floor(size / 2);
  for (const { value, a, b, x, y, tilt } of ellipsesFor(size)) {
    const [cos, sin] = [Math.cos(tilt), Math.sin(tilt)];
    const extent = Math.max(a, b);
    const within = (middle: number): number[] => [
      Math.max(0, Math.floor(middle - extent)),
      Math.min(size - 1, Math.ceil(middle + extent)),
    ];
    const [[top, bottom], [left, right]] = [within(half - y), within(half + x)];
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        const dx = column - half - x;
        const dy = half - row - y;
        if (((dx * cos + dy * sin) / a) ** 2 + ((dy * cos - dx * sin) / b) ** 2 > 1) continue;
        // The values are tenths; rounding keeps 1 − 0.8 − 0.2 at zero.
        image.data[row * size + column] = Math.abs(Math.round(10 * (image.data[row * size + column] + value))) / 10;
      }
    }
  }
  return image;
}

/**
 * The exact line integrals of the ellipses that `sheppLogan(size)` samples, as `[angles, detectors]`.
 *
 * @example
 * const sinogram = sheppLoganSinogram(256, { angles: evenAngles(402) });
 */
export function sheppLoganSinogram(size: number, options: PhantomSinogramOptions): RealArray {
  checkOptions(options, [...geometryOptionNames, 'detectors', 'dtype'], 'sheppLoganSinogram');
  const { angles, detectors, center, pixelSize } = readGeometry({ ...options, size: readInteger(size, 'size') });
  const sinogram = zeros([angles.length, detectors], options);
  const ellipses = ellipsesFor(size);
  const line = new Float64Array(detectors);
  angles.forEach((angle, view) => {
    line.fill(0);
    for (const { value, a, b, x, y, tilt } of ellipses) {
      const shadow = Math.hypot(a * Math.cos(angle - tilt), b * Math.sin(angle - tilt));
      const middle = center + x * Math.cos(angle) + y * Math.sin(angle);
      const height = (2 * value * a * b * pixelSize) / shadow ** 2;
      const last = Math.min(detectors - 1, middle + shadow);
      for (let d = Math.max(0, Math.ceil(middle - shadow)); d <= last; d++) {
        line[d] += height * Math.sqrt(Math.max(0, (shadow - d + middle) * (shadow + d - middle)));
      }
    }
    sinogram.data.set(line, view * detectors);
  });
  return sinogram;
}
