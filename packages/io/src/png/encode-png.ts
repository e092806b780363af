import type { NDArray } from '@offgrid/core-wasm';
import { checkOptions, formatShape, invalidArgument, quote, readRealInput } from '@offgrid/core-wasm/internal';
import { encode } from 'fast-png';
import { greyRange } from './grey-range.js';

export interface PngOptions {
  /** The values that become black and white. The default is the image's least and greatest. */
  range?: readonly [number, number];
}

/**
 * The bytes of an 8-bit grey PNG of a real image, with row 0 at the top. NaN is black.
 *
 * @example
 * await writeFile('slice.png', encodePng(image, { range: [0, 0.01] }));
 */
export function encodePng(image: NDArray, options?: PngOptions): Uint8Array {
  checkOptions(options, ['range'], 'encodePng');
  const { data, shape } = readRealInput(image, 'image');
  if (shape.length !== 2 || data.length === 0) {
    throw invalidArgument(`image has shape ${formatShape(shape)}; a PNG needs [rows, columns], at least one of each`);
  }
  const range = options?.range ?? greyRange(data);
  if (!Array.isArray(range) || range.length !== 2 || !range.every(Number.isFinite)) {
    throw invalidArgument(`range must be two finite numbers, black and white, but is ${quote(range)}`);
  }
  const [black, white] = range;
  // The difference of two huge values would overflow, and 255 over a tiny one.
  const half = Number.isFinite(white - black) ? 1 : 0.5;
  const span = white === black ? Infinity : half * white - half * black;
  const greys = new Uint8ClampedArray(data.length);
  for (let i = 0; i < data.length; i++) greys[i] = 255 * ((half * data[i] - half * black) / span);
  return encode({ height: shape[0], width: shape[1], data: greys, depth: 8, channels: 1 });
}
