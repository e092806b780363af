import { invalidArgument, type Precision } from '@offgrid/core-wasm/internal';
import type { Geometry } from '../geometry/geometry.js';

/**
 * The greatest attenuation along a ray, as an exponent, that can be undone. Undoing it multiplies errors by up to its
 * exponential, and at these values rounding alone would reach a hundredth of the image.
 */
export const MOST_DEPTH: Readonly<Record<Precision, number>> = { single: 12, double: 25 };

/** Where attenuation is only applied, it need only keep its weights within the range of single precision. */
export const MOST_APPLIED_DEPTH = 60;

/** `what` says where the depth comes from. */
export function requireDepth(what: string, depth: number, most: number, precision: Precision): void {
  if (depth <= most) return;
  const double = depth <= MOST_DEPTH.double ? ', or give the data in double precision' : '';
  throw invalidArgument(
    `${what} is ${Number(depth.toPrecision(3))}, which is too large for ${precision} precision: the limit is ${most}; ` +
      `check that the attenuation is per unit of pixelSize (per pixel by default)${double}`,
  );
}

export function requireMu(mu: number, { size, pixelSize }: Geometry, precision: Precision): void {
  const depth = Math.abs(mu) * size * pixelSize;
  requireDepth(`mu is ${mu}, so |mu| times the image's width`, depth, MOST_DEPTH[precision], precision);
}
