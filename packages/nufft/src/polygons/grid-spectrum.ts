import { Scope, kernels, multiplyComplex, rowTasks, transformLines } from '@offgrid/core-wasm/internal';
import type { Points } from '../spread/points.js';
import { correctModes, makeFactors } from '../transform/corrections.js';
import { ModeTransform } from '../transform/mode-transform.js';
import type { Window } from '../window/window.js';
import type { MarkGrid } from './marks.js';
import { scaleList, type Targets } from './targets.js';

/** Shapes that have been spread. */
export interface Projection {
  readonly grid: MarkGrid;
  readonly window: Window;
  readonly lengths: readonly number[];
  readonly parts: number;
}

/** The FFT of the grid, pruned to a block of modes and corrected for the window. It overwrites the grid. */
export function gridToBlock(projection: Projection, { shape, low }: Targets, result: Float64Array): void {
  const [rows, columns] = shape;
  const halves = shape.map((count) => Math.floor(count / 2));
  if (projection.parts === 2 || low.some((first, axis) => first !== -halves[axis])) {
    return transformGrid(projection, low, shape, result);
  }
  // Half the modes of a real function are the conjugates of the others.
  using scope = new Scope();
  const counts = [2 * halves[0] + 1, halves[1] + 1];
  const half = scope.allocate(Float64Array, 2 * counts[0] * counts[1]);
  transformGrid(projection, [low[0], 0], counts, half);
  const { chunk, tasks } = rowTasks(rows, columns);
  kernels.double.mirrorModes({ half, whole: result, rows, columns, chunk }, tasks);
}

function transformGrid(
  { grid, window, lengths, parts }: Projection,
  low: readonly number[],
  counts: readonly number[],
  result: Float64Array,
): void {
  using scope = new Scope();
  const { data } = grid;
  const { firsts, extents, strides } = grid.layout;
  const [alongX, alongY] = counts.map((count, axis) => {
    const modes = { count, first: low[axis] };
    return { ...modes, scale: correctModes(scope, 'double', window, modes, lengths[axis]) };
  });
  // Each row's modes take the place of its cells.
  const rowStep = (strides[0] * parts) / 2;
  transformLines({
    length: lengths[1],
    sign: -1,
    innerCount: extents[0],
    source: { data, count: extents[1], first: firsts[1], innerStep: strides[0], real: parts === 1 },
    target: { data, ...alongY, innerStep: rowStep },
  });
  transformLines({
    length: lengths[0],
    sign: -1,
    innerCount: counts[1],
    factor: 1 / (lengths[0] * lengths[1]),
    source: { data, count: extents[0], first: firsts[0], step: rowStep, innerStep: 1 },
    target: { data: result, ...alongX, step: counts[1], innerStep: 1 },
  });
}

/** The complex grid's Fourier series at any frequencies, which is a type 2 transform (Beylkin, 1995, section VI). */
export function gridToList(
  { grid, window, lengths }: Projection,
  list: Points,
  tolerance: number,
  result: Float64Array,
): void {
  using scope = new Scope();
  const { firsts, extents, strides } = grid.layout;
  const [rows, columns] = extents;
  const { data } = grid;
  const area = 1 / (lengths[0] * lengths[1]);
  for (let row = 0; row < rows; row++) {
    const [from, to] = [2 * row * strides[0], 2 * row * columns];
    for (let i = 0; i < 2 * columns; i++) data[to + i] = area * data[from + i];
  }
  const points = scaleList(
    scope,
    list,
    lengths.map((length) => (2 * Math.PI) / length),
  );
  ModeTransform.create(scope, { points, modes: extents, precision: 'double', tolerance }).toPoints(data, result, {
    sign: -1,
  });

  // That transform counts the cells from the middle one.
  const along = extents.map((extent, axis) => ({
    origin: 0,
    rate: (-2 * Math.PI * (firsts[axis] + Math.floor(extent / 2))) / lengths[axis],
    centre: 0,
    tPerUnit: (2 * window.oversampling) / lengths[axis],
  }));
  multiplyComplex(result, makeFactors(scope, 'double', list, along, window.correction), result);
}
