import type { NDArray } from '@offgrid/core-wasm';
import { allocateResult, formatShape, sizeOf, type RealDType, type Reals } from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';
import { reverseAxes } from '../reverse-axes.js';
import { extentOf, type Span } from '../stack.js';
import type { Frames } from './contents.js';
import type { ScanLayout } from './scan.js';

export type ArrangedFrames = Frames & { layout: ScanLayout };

/** Numbers that are read at a time while projections are dealt into sinograms. */
const PIECE = 2 ** 21;

/** The frames' extent once they are sinograms. */
export function dimensionsOf(
  { stack, pages }: Frames,
  layout: ScanLayout,
): [rows: number, frames: number, detectors: number] {
  const [pageCount, lines, width] = extentOf(stack.shape);
  if (layout === 'projections') return [lines, pages?.length ?? pageCount, width];
  return layout === 'sinograms' ? [pageCount, lines, width] : [pageCount, width, lines];
}

/** Finds the axis order in which flats or darks match the detector. */
export function arrangeReference(frames: Frames, name: string, rows: number, detectors: number): ArrangedFrames {
  const layout = (frames.layout ? [frames.layout] : (['projections', 'sinograms'] as const)).find((candidate) => {
    const dimensions = dimensionsOf(frames, candidate);
    return dimensions[0] === rows && dimensions[2] === detectors;
  });
  if (layout) return { ...frames, layout };
  throw badFile(`the ${name} have shape ${formatShape(frames.stack.shape)}, but a view is ${rows} × ${detectors}`);
}

/** Reads some detector rows of some frames, by default all, as `[rows, frames, detectors]`. */
export function readRows(frames: ArrangedFrames, rows: Span, dtype: RealDType, chosen?: Span): NDArray<RealDType> {
  const { stack, layout } = frames;
  const [, total, detectors] = dimensionsOf(frames, layout);
  const span = chosen ?? [0, total];
  const shape = [rows[1] - rows[0], span[1] - span[0], detectors];
  const allocate = (length: number): Reals =>
    allocateResult<Reals>(dtype === 'float32' ? Float32Array : Float64Array, length, 'a slab');
  const data = allocate(sizeOf(shape));
  if (layout === 'sinograms') {
    stack.read(rows, span, data);
  } else if (layout === 'projections') {
    const frameLength = shape[0] * detectors;
    const piece = allocate(Math.min(shape[1], Math.ceil(PIECE / frameLength)) * frameLength);
    dealProjections(frames, rows, span, piece, data);
  } else {
    const stored = allocate(total * detectors);
    for (let row = 0; row < shape[0]; row++) {
      stack.read([rows[0] + row, rows[0] + row + 1], [0, detectors], stored);
      const sinogram = reverseAxes(stored, [total, detectors]);
      data.set(sinogram.subarray(span[0] * detectors, span[1] * detectors), row * shape[1] * detectors);
    }
  }
  return { data, shape, dtype };
}

function dealProjections(frames: Frames, rows: Span, [start, end]: Span, piece: Reals, target: Reals): void {
  const [, , detectors] = extentOf(frames.stack.shape);
  const [rowCount, count] = [rows[1] - rows[0], end - start];
  const pageOf = (frame: number): number => frames.pages?.[start + frame] ?? start + frame;
  const most = piece.length / (rowCount * detectors);
  for (let first = 0, run; first < count; first += run) {
    // Frames on consecutive pages are read together.
    const longest = Math.min(most, count - first);
    run = 1;
    while (run < longest && pageOf(first + run) === pageOf(first) + run) run++;
    frames.stack.read([pageOf(first), pageOf(first) + run], rows, piece);
    for (let frame = first, from = 0; frame < first + run; frame++) {
      for (let row = 0; row < rowCount; row++, from += detectors) {
        target.set(piece.subarray(from, from + detectors), (row * count + frame) * detectors);
      }
    }
  }
}
