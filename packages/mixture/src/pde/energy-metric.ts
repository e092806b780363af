import { kernels, type Scope } from '@offgrid/core-wasm/internal';
import { blankMatrix } from '../pursuit/matrices.js';
import type { Metric } from '../pursuit/skeleton.js';
import type { Terms } from '../terms/terms.js';
import { atomsOf, packAtoms } from './atoms.js';

/** Multiplications in one task, roughly. */
const TASK_WORK = 4e5;

/** ∫ (1 + variation) ∇g·∇h + μ² g h, over (2π)^(d/2). */
export function energyMetric(scope: Scope, variation: Terms, mu: number): Metric {
  const { dimension } = variation;
  const bumps = packAtoms(scope, atomsOf(variation), dimension);
  const heights = scope.copy(Float64Array, variation.weights);
  const chunk = 2 * Math.ceil(TASK_WORK / (2 * (1 + heights.length) * (dimension + 2) ** 3));
  const fixed = { bumps: bumps.data, heights, bumpCount: heights.length, length: bumps.rows, screening: mu * mu };
  return {
    ridge: 1e-13,
    gram(into, rows, columns) {
      const [rowCount, columnCount] = [rows.columns, columns.columns];
      const matrix = blankMatrix(into, rowCount, columnCount);
      kernels.double.stiffnessMatrix(
        {
          ...fixed,
          rows: rows.data,
          columns: columns.data,
          matrix: matrix.data,
          rowCount,
          columnCount,
          dimension,
          chunk,
        },
        columnCount * Math.ceil(rowCount / chunk),
      );
      return matrix;
    },
  };
}
