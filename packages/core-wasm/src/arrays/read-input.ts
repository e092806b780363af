import { invalidArgument, quote } from '../offgrid-error.js';
import { allocateResult } from './allocate-result.js';
import {
  formatShape,
  isComplex,
  precisionOf,
  realDTypeOf,
  sizeOf,
  type NDArray,
  type RealDType,
  type Reals,
} from './ndarray.js';

const storageOf: Record<string, string | undefined> = {
  float32: 'Float32Array',
  complex64: 'Float32Array',
  float64: 'Float64Array',
  complex128: 'Float64Array',
};

/** The name of a typed array's class. Unlike `instanceof`, it also knows arrays from another frame or context. */
function typedArrayName(value: unknown): string | undefined {
  return ArrayBuffer.isView(value) ? (value as Float64Array)[Symbol.toStringTag] : undefined;
}

/** Checks an argument and gives it as an array. It may share the caller's data, so it must not be written to. */
export function readInput(input: unknown, name: string): NDArray {
  if (typeof input === 'object' && input !== null) {
    if ('data' in input && 'shape' in input) return readNDArray(input as NDArray, name);
    if ('length' in input && Number.isInteger(input.length)) return readList(input as ArrayLike<unknown>, name);
  }
  throw invalidArgument(`${name} must be a list of numbers or { data, shape, dtype }, but is ${quote(input)}`);
}

/** As `readInput`, for an argument that must be real. */
export function readRealInput(input: unknown, name: string): NDArray<RealDType> {
  const array = readInput(input, name);
  if (isComplex(array)) throw invalidArgument(`${name} must be real, but is ${array.dtype}`);
  return array as NDArray<RealDType>;
}

/** As `readInput`, for an argument that must be a vector, real or complex. */
export function readVector(input: unknown, name: string): NDArray {
  const array = readInput(input, name);
  if (array.shape.length === 1) return array;
  throw invalidArgument(`${name} must be a vector, but has shape ${formatShape(array.shape)}`);
}

/** As `readInput`, for an argument that must be a real vector. */
export function readRealVector(input: unknown, name: string): Reals {
  return readVector(readRealInput(input, name), name).data;
}

/** Throws for the first NaN or infinity, naming its index along each axis. */
export function requireFinite({ data, shape, dtype }: NDArray, name: string): void {
  let at = 0;
  while (at < data.length && data[at] - data[at] === 0) at++;
  if (at === data.length) return;
  const element = isComplex({ dtype }) ? Math.floor(at / 2) : at;
  const index = shape.map((length, axis) => Math.floor(element / sizeOf(shape.slice(axis + 1))) % length);
  throw invalidArgument(`${name}${formatShape(index)} is ${data[at]}; every value must be finite`);
}

/** As `requireFinite`, for a real vector. */
export function requireFiniteVector(data: Reals, name: string): void {
  requireFinite({ data, shape: [data.length], dtype: realDTypeOf[precisionOf(data)] }, name);
}

function readNDArray({ data, shape, dtype }: NDArray, name: string): NDArray {
  const storage = Object.hasOwn(storageOf, dtype) ? storageOf[dtype] : undefined;
  if (!storage) {
    throw invalidArgument(`${name}.dtype is ${quote(dtype)}; use one of ${Object.keys(storageOf).join(', ')}`);
  }
  if (typedArrayName(data) !== storage) {
    throw invalidArgument(`${name}.data must be a ${storage} for dtype ${dtype}, but is ${quote(data)}`);
  }
  if (!Array.isArray(shape) || !shape.every((length) => Number.isInteger(length) && length >= 0)) {
    throw invalidArgument(`${name}.shape must be a list of whole numbers, but is ${quote(shape)}`);
  }
  const needed = sizeOf(shape) * (isComplex({ dtype }) ? 2 : 1);
  if (data.length !== needed) {
    throw invalidArgument(
      `${name}.data holds ${data.length} numbers, but shape ${formatShape(shape)} of ${dtype} needs ${needed}`,
    );
  }
  return { data, shape: [...shape], dtype };
}

function readList(list: ArrayLike<unknown>, name: string): NDArray {
  const shape = [list.length];
  const storage = typedArrayName(list);
  if (storage === 'Float32Array') return { data: list as Float32Array, shape, dtype: 'float32' };
  if (storage === 'Float64Array') return { data: list as Float64Array, shape, dtype: 'float64' };

  const data = allocateResult(Float64Array, list.length, name);
  for (let i = 0; i < data.length; i++) {
    const value = list[i];
    if (typeof value !== 'number') {
      const hint = typeof value === 'object' && value ? '; use complex(re, im) or { data, shape, dtype }' : '';
      throw invalidArgument(`${name}[${i}] must be a number, but is ${quote(value)}${hint}`);
    }
    data[i] = value;
  }
  return { data, shape, dtype: 'float64' };
}
