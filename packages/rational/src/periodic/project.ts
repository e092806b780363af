import { Scope, kernels } from '@offgrid/core-wasm/internal';
import { countOf, placePoles, type Terms } from '../coneig/terms.js';

/** The function with these poles that is nearest in the mean square. */
export function project(terms: Terms, exponents: Float64Array): Terms {
  using scope = new Scope();
  // The kernel uses four fifths of this as scratch.
  const newResidues = scope.allocate(Float64Array, 5 * exponents.length);
  const [poles, newPoles] = [placePoles(scope, terms.exponents), placePoles(scope, exponents)];
  const counts = { count: countOf(terms), newCount: exponents.length / 2 };
  const residues = scope.copy(Float64Array, terms.residues);
  kernels.double.projectResidues({ poles, newPoles, residues, newResidues, ...counts }, 1);
  return { residues: new Float64Array(newResidues.subarray(0, exponents.length)), exponents };
}
