import { CHUNK, rowTasks, tasksFor } from '../arrays/elementwise.js';
import { precisionOf, sizeOf, type Reals } from '../arrays/ndarray.js';
import { kernels } from '../kernels/kernels.js';
import { Scope } from '../memory/scope.js';
import { isFastLength } from './lengths.js';
import { transformAxis } from './transform-axis.js';
import { transformLines } from './transform-lines.js';

/** A transform of real samples, which lie outside the module, into a complex array inside it. */
export interface RealTransform {
  samples: Reals;
  spectrum: Reals;
  shape: readonly number[];
  axes: readonly number[];
  sign: 1 | -1;
  factor: number;
}

/** Does the transform at about half the cost of a complex one, if its shape allows, and says whether it did. */
export function tryRealTransform(transform: RealTransform): boolean {
  const { samples, shape, axes } = transform;
  const last = shape.length - 1;
  if (!axes.includes(last)) return false;
  if (samples.length === shape[last]) {
    if (samples.length % 2 !== 0) return false;
    transformOneLine(transform);
  } else {
    if (!axes.every((axis) => isFastLength(shape[axis]))) return false;
    transformHalfAndMirror(transform);
  }
  return true;
}

/** Neighbouring samples are read as one complex number, for a transform of half the length. */
function transformOneLine({ samples, spectrum, sign, factor }: RealTransform): void {
  using scope = new Scope();
  const precision = precisionOf(spectrum);
  const half = samples.length / 2;
  const packed = scope.copyReals(precision, samples);
  transformAxis({ data: packed, outerCount: 1, length: half, innerCount: 1, sign, factor });
  kernels[precision].unpackSpectrum({ packed, spectrum, half, sign, chunk: CHUNK }, tasksFor(half));
}

/** Only the frequencies that are not negative along the last axis are computed. The others are their conjugates. */
function transformHalfAndMirror({ samples, spectrum, shape, axes, sign, factor }: RealTransform): void {
  using scope = new Scope();
  const precision = precisionOf(spectrum);
  const leading = shape.slice(0, -1);
  const rows = sizeOf(leading);
  const length = samples.length / rows;
  const kept = Math.floor(length / 2) + 1;
  const source = { data: scope.copyReals(precision, samples), real: true };
  transformLines({
    length,
    sign,
    factor,
    source,
    target: { data: spectrum, count: kept, innerStep: length },
    innerCount: rows,
  });

  for (const axis of axes.filter((axis) => axis < leading.length)) {
    const between = sizeOf(leading.slice(axis + 1));
    const slab = shape[axis] * between * length;
    for (let start = 0; start < samples.length; start += slab) {
      const side = { data: spectrum.subarray(2 * start), step: between * length, innerStep: 1, outerStep: length };
      transformLines({ length: shape[axis], sign, source: side, target: side, innerCount: kept, outerCount: between });
    }
  }
  const { chunk, tasks } = rowTasks(rows, length);
  const mirrors = mirroredRows(scope, leading, axes);
  kernels[precision].mirrorSpectrum({ spectrum, mirrors, length, rows, chunk }, tasks);
}

/** For each row, the one whose index is negated along every transformed axis. */
function mirroredRows(scope: Scope, leading: readonly number[], axes: readonly number[]): Uint32Array {
  const mirrors = scope.allocate(Uint32Array, sizeOf(leading));
  mirrors[0] = 0;
  for (let axis = leading.length - 1, step = 1; axis >= 0; step *= leading[axis--]) {
    for (let i = 1; i < leading[axis]; i++) {
      const offset = (axes.includes(axis) ? leading[axis] - i : i) * step;
      for (let row = 0; row < step; row++) mirrors[i * step + row] = mirrors[row] + offset;
    }
  }
  return mirrors;
}
