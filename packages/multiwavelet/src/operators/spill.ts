import type { TreeNode } from '../tree/tree.js';
import type { Band } from './band.js';
import type { CellSet } from './cell-set.js';
import type { SeparatedTerm } from './level-tables.js';

/**
 * For each target, the error from using the sources' polynomials in place of the finer detail below them, by the
 * paper's estimate (23). Where it is too large, the target must be split. Shares below `negligible` are left out.
 */
export function spillOf(
  terms: readonly SeparatedTerm[],
  sources: readonly TreeNode[],
  targets: CellSet,
  band: Band,
  negligible: number,
): Float64Array {
  const squares = new Float64Array(targets.count);
  const detailed = sources.filter(({ error }) => error > 0);
  const largest = detailed.reduce((most, { error }) => Math.max(most, error), 0);
  const couplings = largest > 0 ? couplingsOf(terms, band, negligible / largest) : [];
  const place = new Float64Array(3);
  for (const { cell, error } of detailed) {
    for (const { offset, norm } of couplings) {
      if (norm * error < negligible) break;
      for (let axis = 0; axis < 3; axis++) place[axis] = cell[axis] + offset[axis];
      if (band.isPeriodic) place[0] -= band.cells[0] * Math.floor(place[0] / band.cells[0]);
      const target = targets.find(place);
      if (target >= 0) squares[target] += (norm * error) ** 2;
    }
  }
  return squares.map(Math.sqrt);
}

/** The offsets at which detail is felt, the strongest first. */
function couplingsOf(
  terms: readonly SeparatedTerm[],
  { spans }: Band,
  least: number,
): { offset: number[]; norm: number }[] {
  const couplings = [];
  const mirrored = (l: number): number[] => (l ? [l, -l] : [0]);
  for (let x = 0; x <= spans[0]; x++) {
    for (let y = 0; y <= (spans[1] ?? 0); y++) {
      for (let z = 0; z <= (spans[2] ?? 0); z++) {
        const norm = terms.reduce((sum, term) => sum + missedAt(term, [x, y, z]), 0);
        if (norm < least) break;
        for (const i of mirrored(x))
          for (const j of mirrored(y)) for (const k of mirrored(z)) couplings.push({ offset: [i, j, k], norm });
      }
    }
  }
  return couplings.sort((a, b) => b.norm - a.norm);
}

function missedAt({ weight, axes }: SeparatedTerm, offset: readonly number[]): number {
  let [kept, missed] = [Math.abs(weight), 0];
  for (let axis = 0; axis < axes.length; axis++) {
    const [table, l] = [axes[axis], offset[axis]];
    if (l >= table.norms.length) return 0;
    missed = missed * table.typical[l] + kept * table.missed[l];
    kept *= table.typical[l];
  }
  return missed;
}
