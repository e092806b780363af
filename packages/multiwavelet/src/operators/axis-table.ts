import { addMoments, blockFrom, squaresOf } from './gaussian-blocks.js';

/** One Gaussian along one axis of one level, by offset, as `convolve_axis` reads it. All of it is divided by `size`. */
export interface AxisTable {
  readonly size: number;
  readonly matrices: Float64Array;
  /** Squared, as are the columns' norms. */
  readonly norms: Float64Array;
  readonly columnNorms: Float64Array;
  /** The norm of the first two columns, where most of a function lies. */
  readonly typical: Float64Array;
  /** The norm of the next two degrees' columns: what the cells' polynomials miss of the Gaussian. */
  readonly missed: Float64Array;
}

/** For exp(−a x²) on unit cells, at the offsets up to `reach`. */
export function axisTable(width: number, a: number, reach: number, isOdd: boolean): AxisTable {
  const rows = width + 2;
  const moments = Array.from({ length: reach + 1 }, (_, l) => addMoments(new Float64Array(2 * rows), 1, a, l, isOdd));
  const size = 2 * moments[0][0];
  for (const series of moments) for (let k = 0; k < series.length; k++) series[k] /= size;
  const matrices = new Float64Array((reach + 1) * width * width);
  const columnNorms = new Float64Array((reach + 1) * width);
  const [norms, missed] = [new Float64Array(reach + 1), new Float64Array(reach + 1)];
  for (let l = 0; l <= reach; l++) {
    const block = blockFrom(moments, l, isOdd);
    for (let k = 0; k < width; k++) {
      const column = block.subarray(k * rows, k * rows + width);
      // At offset 0 every other entry is 0, so two columns interleave.
      const start = l > 0 ? (l * width + k) * width : (k >> 1) * width;
      for (let i = 0; i < width; i++) matrices[start + i] += column[i];
      norms[l] += columnNorms[l * width + k] = squaresOf(column, 0, width);
    }
    // The kernel's mass bounds the norm too, and does so better for a narrow one.
    norms[l] = Math.min(norms[l], (moments[l][0] + moments[Math.max(0, l - 1)][0]) ** 2);
    missed[l] = Math.sqrt(
      squaresOf(block, width * rows, width * rows + width) + squaresOf(block, (width + 1) * rows, rows * rows - 2),
    );
  }
  const typical = norms.map((norm, l) =>
    Math.sqrt(Math.min(norm, columnNorms[l * width] + columnNorms[l * width + 1])),
  );
  return { size, matrices, norms, columnNorms, typical, missed };
}
