import { Scope, clamp, copyMatrix, eigenvalues, factorQr, formQ, kernels } from '@offgrid/core-wasm/internal';
import { multiplyMatrices, zeroMatrix } from '@offgrid/core-wasm/internal';
import { pivotedRows } from '../coneig/graded-svd.js';
import { joinArrays, placePoles, type Terms } from '../coneig/terms.js';
import { roundingOf, tallPoles } from './crowds.js';
import type { Expansion } from './expansion.js';
import { ORIGIN, partPoles } from './optimal-poles.js';

const MOST_SPREADS = 4;

/**
 * Reduces an expansion of a function no larger than `size`, by balanced truncation. As in `reduceTerms`, the Hankel
 * operator's con-eigenvalues above the tolerance give the number of poles. But the poles come from the span of all those
 * con-eigenvectors, not from the zeros of the next one. That is several times quicker and takes a few more poles, and
 * it finds a pole to an absolute, not a relative, accuracy of about 1e-15.
 */
export function truncate(expansion: Expansion, tolerance: number, size: number): Terms {
  let terms = withPoles(expansion, dominantPoles(expansion, tolerance / 2));
  // Simple poles that mimic a multiple one lose digits, and fewer the more of them there are.
  for (let round = 0; round < MOST_SPREADS && !(roundingOf(terms) <= tolerance); round++) {
    const isFinite = terms.residues.every(Number.isFinite);
    const crowded = isFinite ? tallPoles(terms, tolerance / (16 * Number.EPSILON)) : terms.exponents;
    if (crowded.length === 0) break;
    terms = withPoles(expansion, partPoles(joinArrays(terms.exponents, crowded), (0.1 * tolerance) / size));
  }
  return terms;
}

function dominantPoles(expansion: Expansion, floor: number): Float64Array {
  using scope = new Scope();
  const count = expansion.exponents.length / 2;
  const hankel = zeroMatrix(scope, count, count, true);
  const { poles } = changeBasis(scope, expansion, expansion.exponents, hankel.data);
  const rows = pivotedRows(scope, hankel, floor);
  const rank = rows.columns;
  if (rank === 0) return new Float64Array();
  const span = formQ(scope, factorQr(scope, rows));
  const [shifted, compressed] = [copyMatrix(scope, span), zeroMatrix(scope, rank, rank, true)];
  kernels.double.shiftPoleColumns({ poles, columns: shifted.data, count, columnCount: rank }, 1);
  multiplyMatrices(span, shifted, compressed, { left: 'adjoint' });
  const conjugates = eigenvalues(scope, compressed);
  return new Float64Array(2 * rank).map((_, i) => {
    const [re, im] = [conjugates[i & ~1], conjugates[i | 1]];
    return i % 2 ? Math.atan2(im, re) : clamp(-Math.log(Math.hypot(re, im)), Number.EPSILON, ORIGIN);
  });
}

/** The function with these poles that is nearest in the mean square. */
function withPoles(expansion: Expansion, exponents: Float64Array): Terms {
  using scope = new Scope();
  const { newPoles: poles, newCoefficients: coefficients } = changeBasis(scope, expansion, exponents, null);
  const scratch = scope.allocate(Float64Array, exponents.length);
  kernels.double.expansionResidues({ poles, coefficients, scratch, count: exponents.length / 2 }, 1);
  return { residues: new Float64Array(coefficients), exponents };
}

function changeBasis(
  scope: Scope,
  expansion: Expansion,
  exponents: Float64Array,
  hankel: Float64Array | null,
): Record<'poles' | 'newPoles' | 'newCoefficients', Float64Array> {
  const arrays = {
    poles: placePoles(scope, expansion.exponents),
    newPoles: placePoles(scope, exponents),
    coefficients: scope.copy(Float64Array, expansion.coefficients),
    newCoefficients: scope.allocate(Float64Array, exponents.length),
  };
  const counts = { count: expansion.exponents.length / 2, newCount: exponents.length / 2 };
  kernels.double.changePoleBasis({ ...arrays, ...counts, hankel }, 1);
  return arrays;
}
