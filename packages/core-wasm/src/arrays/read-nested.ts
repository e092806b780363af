import { invalidArgument } from '../offgrid-error.js';
import type { NDArray, RealDType } from './ndarray.js';
import { readRealInput, readRealVector } from './read-input.js';

/** A list of matrices is the deepest that any argument is. */
const DEEPEST = 3;

/** As `readRealInput`, for an argument that may also be nested lists. The innermost may be typed arrays. */
export function readNested(input: unknown, name: string): NDArray<RealDType> {
  if (!Array.isArray(input) || !isList(input[0])) return readRealInput(input, name);
  const shape: number[] = [];
  for (let part: unknown = input; isList(part) && shape.length < DEEPEST; part = part[0]) shape.push(part.length);
  const values: number[] = [];
  const visit = (part: unknown, depth: number, path: string): void => {
    if (!isList(part) || part.length !== shape[depth]) {
      throw invalidArgument(`${path} must be a list of ${shape[depth]}, as the first is`);
    }
    if (depth === shape.length - 1) for (const value of readRealVector(part, path)) values.push(value);
    else for (let i = 0; i < part.length; i++) visit(part[i], depth + 1, `${path}[${i}]`);
  };
  visit(input, 0, name);
  return { data: Float64Array.from(values), shape, dtype: 'float64' };
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}
