import type { Complex, NDArray } from '@offgrid/core-wasm';
import { isComplex, largestMagnitude, type Reals } from '@offgrid/core-wasm/internal';

export type ComplexArray = NDArray<'complex128'>;

/** Interleaved numbers as a vector that shares them. */
export function asComplex(data: Float64Array): ComplexArray {
  return { data, shape: [data.length / 2], dtype: 'complex128' };
}

export function complexVector(numbers: readonly Complex[]): ComplexArray {
  return asComplex(Float64Array.from(numbers.flatMap(({ re, im }) => [re, im])));
}

export function complexAt(data: Reals, index: number): Complex {
  return { re: data[2 * index], im: data[2 * index + 1] };
}

export function listComplex(data: Reals): Complex[] {
  return Array.from({ length: data.length / 2 }, (_, index) => complexAt(data, index));
}

export function times(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

export function over(a: Complex, b: Complex): Complex {
  return times(a, scaled({ re: b.re, im: -b.im }, 1 / (b.re * b.re + b.im * b.im)));
}

export function minus(a: Complex, b: Complex): Complex {
  return { re: a.re - b.re, im: a.im - b.im };
}

export function scaled({ re, im }: Complex, factor: number): Complex {
  return { re: re * factor, im: im * factor };
}

export function modulus({ re, im }: Complex): number {
  return Math.sqrt(re * re + im * im);
}

/** A copy as interleaved complex doubles. */
export function interleave(array: NDArray): Float64Array {
  if (isComplex(array)) return new Float64Array(array.data);
  const data = new Float64Array(2 * array.data.length);
  for (let i = 0; i < array.data.length; i++) data[2 * i] = array.data[i];
  return data;
}

/** A power of two near the largest magnitude. Dividing by it is exact, and keeps squares from overflowing. */
export function scaleOf(data: Reals): number {
  const largest = largestMagnitude(data);
  return largest === 0 ? 1 : 2 ** Math.min(1023, Math.floor(Math.log2(largest) + 1e-9));
}

/** The same, but never so small that its reciprocal overflows. */
export function unitOf(data: Reals): number {
  return Math.max(2 ** -1000, scaleOf(data));
}

export function sum(terms: readonly Complex[]): Complex {
  return terms.reduce((a, b) => ({ re: a.re + b.re, im: a.im + b.im }), { re: 0, im: 0 });
}

/** The indices that sort the values. */
export function ascending(values: Float64Array): number[] {
  return Array.from(values.keys()).sort((a, b) => values[a] - values[b]);
}
