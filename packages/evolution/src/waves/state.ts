// States as users hold them, and as fields in the module.
import type { NDArray } from '@offgrid/core-wasm';
import { formatShape, invalidArgument, quote, readRealInput } from '@offgrid/core-wasm/internal';
import { requireFinite, sameShape, type Scope } from '@offgrid/core-wasm/internal';
import type { Mesh } from './mesh.js';

/**
 * A plain object, so it survives `postMessage`. Each field has the shape [elements, elements, order, order], and holds
 * the values at the Chebyshev nodes of each element, with y before x.
 */
export type WaveState<Name extends string> = Record<Name, NDArray<'float64'>> & {
  time: number;
  /** An estimate of the relative error that the mesh and the bandwidth cause, apart from the tolerance. */
  unresolved: number;
};

function shapeOf({ elements, order }: Mesh): number[] {
  return [elements, elements, order, order];
}

/** Checks a state, and copies its fields into the module. */
export function readFields(scope: Scope, mesh: Mesh, names: readonly string[], state: unknown): Float64Array {
  const fields = scope.allocate(Float64Array, names.length * mesh.size);
  mesh.split(fields).forEach((field, k) => {
    const given = (state as Record<string, unknown> | undefined)?.[names[k]];
    if (typeof given !== 'object') {
      throw invalidArgument(`state.${names[k]} is ${quote(given)}; make a state with project({ ${names.join(', ')} })`);
    }
    const array = readRealInput(given, `state.${names[k]}`);
    if (!sameShape(array.shape, shapeOf(mesh))) {
      throw invalidArgument(
        `state.${names[k]} has shape ${formatShape(array.shape)}, but this mesh needs ${formatShape(shapeOf(mesh))}; ` +
          'project it on this mesh',
      );
    }
    requireFinite(array, `state.${names[k]}`);
    field.set(array.data);
  });
  return fields;
}

export function writeState<Name extends string>(
  mesh: Mesh,
  names: readonly Name[],
  fields: Float64Array,
  time: number,
  unresolved: number,
): WaveState<Name> {
  const arrays = mesh
    .split(fields)
    .map((field, k) => [names[k], { data: field.slice(), shape: shapeOf(mesh), dtype: 'float64' }]);
  return { ...Object.fromEntries(arrays), time, unresolved };
}
