import { sizeOf, type Reals } from '@offgrid/core-wasm/internal';

/** Turns column-major data of this shape into row-major. An element is `parts` numbers. */
export function reverseAxes<T extends Reals>(data: T, shape: readonly number[], parts: number = 1): T {
  if (shape.length < 2) return data;
  const result = data.slice() as T;
  const strides = shape.map((_, axis) => parts * sizeOf(shape.slice(0, axis)));
  let to = 0;
  const copy = (axis: number, from: number): void => {
    for (let i = 0; i < shape[axis]; i++, from += strides[axis]) {
      if (axis < shape.length - 1) copy(axis + 1, from);
      else for (let part = 0; part < parts; part++) result[to++] = data[from + part];
    }
  };
  if (data.length > 0) copy(0, 0);
  return result;
}
