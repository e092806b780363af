import { formatShape, invalidArgument, rangeOf, readRealInput, requireFinite } from '@offgrid/core-wasm/internal';
import { precisionOf, sameShape, type Reals } from '@offgrid/core-wasm/internal';
import type { Geometry } from '../geometry/geometry.js';
import type { RealArray } from '../geometry/stacks.js';
import { requireDepth } from './limits.js';

/** The caller's attenuation: one map for every slice, or one for each. */
export interface Attenuation {
  readonly isShared: boolean;
  at(slice: number): Reals;
}

/** Checks the maps against the stack `data` that they belong to. No ray may meet more than `mostDepth`. */
export function readAttenuation(input: unknown, data: RealArray, geometry: Geometry, mostDepth: number): Attenuation {
  const { size, pixelSize } = geometry;
  const maps = readRealInput(input, 'attenuation');
  const [one, each] = [[], data.shape.slice(0, -2)].map((leading) => [...leading, size, size]);
  if (!sameShape(maps.shape, one) && !sameShape(maps.shape, each)) {
    throw invalidArgument(
      `attenuation has shape ${formatShape(maps.shape)}, but must lie on the image's grid, ` +
        `${formatShape(one)}${each.length > 2 ? ` or ${formatShape(each)}` : ''}; resample the map, or set the image's size`,
    );
  }
  requireFinite(maps, 'attenuation');
  refuseHounsfield(maps.data, pixelSize);
  const depth = pixelSize * greatestLineSum(maps.data, size);
  requireDepth('the attenuation along the darkest ray', depth, mostDepth, precisionOf(data.data));
  const isShared = maps.data.length === size * size;
  return {
    isShared,
    at: (slice) => (isShared ? maps.data : maps.data.subarray(slice * size * size, (slice + 1) * size * size)),
  };
}

/** Air is −1000 and bone is +1000, or both are 1024 more. Coefficients that large would make each pixel opaque. */
export function refuseHounsfield(values: Reals, pixelSize: number): void {
  const [low, high] = rangeOf(values);
  if (low > -Math.max(100, 0.5 / pixelSize) && high < Math.max(100, 2 / pixelSize)) return;
  const [from, to] = [low, high].map((value) => Number(value.toPrecision(4)));
  throw invalidArgument(
    `attenuation runs from ${from} to ${to}, so it looks like Hounsfield units; convert it to coefficients at the ` +
      "photons' energy: at 140 keV, soft tissue has about 0.154 × (1 + HU / 1000) per cm",
  );
}

/** Over rows and columns, which is within √2 of the darkest ray for anything like a body. */
function greatestLineSum(values: Reals, size: number): number {
  let greatest = 0;
  const columns = new Float64Array(size);
  for (let row = 0; row < values.length / size; row++) {
    if (row % size === 0) columns.fill(0);
    let sum = 0;
    for (let column = 0; column < size; column++) {
      const value = Math.abs(values[row * size + column]);
      sum += value;
      greatest = Math.max(greatest, sum, (columns[column] += value));
    }
  }
  return greatest;
}
