import type { NDArray } from '@offgrid/core-wasm';
import { Scope, invalidArgument, isComplex, requireFinite } from '@offgrid/core-wasm/internal';
import { columnOf, gatherColumn, largestOf, type Column } from './cloud.js';
import type { ComplexColumns } from './create-transform.js';

/** Beyond this, a product of two of them could overflow. */
const LARGEST = 1e100;

/** Copies one part of a vector into the module as doubles, and checks it. */
export function loadColumn(scope: Scope, vector: NDArray, name: string): Column {
  return checked(scope.copy(Float64Array, vector.data), vector, name);
}

/** Copies a real or complex vector into the module as doubles, and checks it. */
export function loadComplex(scope: Scope, vector: NDArray, name: string): ComplexColumns {
  const room = (): Float64Array => scope.allocate(Float64Array, vector.shape[0]);
  if (!isComplex(vector))
    return { re: loadColumn(scope, vector, name), im: { values: room().fill(0), low: 0, high: 0 } };
  using temporary = new Scope();
  const both = temporary.copy(Float64Array, vector.data);
  const [re, im] = [0, 1].map((part) =>
    checked(gatherColumn(room(), both.subarray(part), null, { stride: 2 }), vector, name),
  );
  return { re, im };
}

function checked(values: Float64Array, vector: NDArray, name: string): Column {
  const column = columnOf(values);
  if (largestOf(column) <= LARGEST) return column;
  requireFinite(vector, name);
  const index = values.findIndex((value) => Math.abs(value) > LARGEST);
  throw invalidArgument(`${name}[${index}] has a part of ${values[index]}; the most is ±1e100, so rescale it`);
}
