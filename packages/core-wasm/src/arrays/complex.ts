import { invalidArgument } from '../offgrid-error.js';
import { complexDTypeOf, formatShape, realArrayOf, sameShape } from './ndarray.js';
import type { ComplexDType, Input, NDArray } from './ndarray.js';
import { readRealInput } from './read-input.js';

/**
 * Builds a complex array from its real and imaginary parts. It is single precision if every part given is.
 *
 * @example
 * const z = complex([1, 2], [0, -1]); // 1 and 2 − i
 */
export function complex(re: Input, im?: Input): NDArray<ComplexDType> {
  const parts = im === undefined ? [readRealInput(re, 're')] : [readRealInput(re, 're'), readRealInput(im, 'im')];
  const { shape, data: first } = parts[0];
  if (parts.some((part) => !sameShape(part.shape, shape))) {
    throw invalidArgument(`re has shape ${formatShape(shape)} and im ${formatShape(parts[1].shape)}; they must match`);
  }
  const precision = parts.every(({ dtype }) => dtype === 'float32') ? 'single' : 'double';
  const data = new realArrayOf[precision](2 * first.length);
  parts.forEach(({ data: part }, offset) => {
    for (let i = 0; i < part.length; i++) data[2 * i + offset] = part[i];
  });
  return { data, shape, dtype: complexDTypeOf[precision] };
}
