export type DType = 'float32' | 'float64' | 'complex64' | 'complex128';
export type RealDType = 'float32' | 'float64';
export type ComplexDType = 'complex64' | 'complex128';

/** A row-major array. Complex data is interleaved. It is a plain object, so it survives `postMessage`. */
export interface NDArray<T extends DType = DType> {
  data: T extends 'float32' | 'complex64' ? Float32Array : Float64Array;
  shape: readonly number[];
  dtype: T;
}

export interface Complex {
  re: number;
  im: number;
}

/** An array, or a bare list of numbers, which is always a real vector. */
export type Input = NDArray | ArrayLike<number>;

export type Precision = 'single' | 'double';
export type Reals = Float32Array | Float64Array;

export const realArrayOf = { single: Float32Array, double: Float64Array } as const;
export const realDTypeOf = { single: 'float32', double: 'float64' } as const;
export const complexDTypeOf = { single: 'complex64', double: 'complex128' } as const;

export const REAL_BYTES = { single: 4, double: 8 } as const;
/** The real numbers in one of a kernel's vectors. */
export const LANES = { single: 4, double: 2 } as const;

/** Half the gap between 1 and the next number: the largest relative error of one rounding. */
export const unitRoundoff = { single: 2 ** -24, double: 2 ** -53 } as const;

export function precisionOf(data: Reals): Precision {
  return data.BYTES_PER_ELEMENT === 4 ? 'single' : 'double';
}

export function isComplex({ dtype }: { dtype: DType }): boolean {
  return dtype === 'complex64' || dtype === 'complex128';
}

/** The number of elements in an array of this shape. */
export function sizeOf(shape: readonly number[]): number {
  return shape.reduce((product, length) => product * length, 1);
}

export function sameShape(a: readonly number[], b: readonly number[]): boolean {
  return a.length === b.length && a.every((length, axis) => length === b[axis]);
}

export function formatShape(shape: readonly number[]): string {
  return `[${shape.join(', ')}]`;
}
