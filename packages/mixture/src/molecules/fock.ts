import { Scope, asMatrix, combine, copyMatrixInto, submatrix, type Matrix } from '@offgrid/core-wasm/internal';
import { blankMatrix, columnOf, productOf, solveFactored } from '../pursuit/matrices.js';
import type { Metric } from '../pursuit/skeleton.js';
import type { Charges, Integrals, Orbitals } from './integrals.js';

/** What stays the same throughout the iteration. */
export interface System {
  readonly integrals: Integrals;
  /** With the sign of their potential for an electron. */
  readonly nuclei: Charges;
  readonly coulomb: Metric;
  /** Called between steps of the work, so that the caller can stop it. */
  readonly poll: () => void;
}

/** The balls on which every product of two orbitals is expanded, and the Cholesky factor of their repulsions. */
export interface Cloud {
  readonly atoms: Matrix;
  readonly factor: Matrix;
}

/** Long lists of balls are taken in parts of about this many integrals, which bounds the memory and the wait. */
const MOST_INTEGRALS = 1 << 25;

/** The Coulomb energy of each source with each product φᵢφⱼ, in column i + nj. */
export function productMoments(scope: Scope, system: System, orbitals: Orbitals, sources: Matrix): Matrix {
  const { basis, coefficients } = orbitals;
  // Each part forms the pairs anew, so it must have enough sources to pay for that.
  const most = 256 * Math.ceil(MOST_INTEGRALS / (256 * basis.columns ** 2));
  return rowsInParts(scope, system, sources, most, coefficients.columns ** 2, (scratch, part) =>
    contract(scratch, system.integrals.pairEnergies(scratch, basis, orbitals, part), coefficients),
  );
}

/** A matrix with a row for each ball, made `most` rows at a time. */
function rowsInParts(
  scope: Scope,
  { poll }: System,
  balls: Matrix,
  most: number,
  columns: number,
  rowsFor: (scratch: Scope, part: Matrix) => Matrix,
): Matrix {
  const result = blankMatrix(scope, balls.columns, columns);
  for (let first = 0; first < balls.columns; first += most) {
    using scratch = new Scope();
    const count = Math.min(most, balls.columns - first);
    const rows = rowsFor(scratch, submatrix(balls, 0, first, balls.rows, count));
    copyMatrixInto(rows, submatrix(result, first, 0, count, columns));
    poll();
  }
  return result;
}

function contract(scope: Scope, energies: Matrix, coefficients: Matrix): Matrix {
  const count = coefficients.columns;
  return asMatrix(productOf(scope, energies, coefficients).data, energies.rows / count, count * count, false);
}

/** The electrons' charge Σ φᵢ², from the columns of all products. */
export function sumSquares(products: Matrix, sum: Float64Array): Float64Array {
  const step = Math.sqrt(products.columns) + 1;
  sum.fill(0);
  for (let j = 0; j < products.columns; j += step) combine(sum, 1, sum, 1, columnOf(products, j));
  return sum;
}

/**
 * 2J − K for some orthonormal orbitals. Their products are projected on the cloud in the Coulomb norm, so the error in
 * the energy is the square of the error in them.
 */
export class Repulsion {
  /** ⟨g, (2J − K) φᵢ⟩ for each ball g of the basis. */
  readonly onBasis: Matrix;
  /** Column i holds the charges whose potentials multiply φ₁, φ₂, … in (2J − K) φᵢ. */
  readonly #charges: Matrix;

  constructor(
    scope: Scope,
    private readonly system: System,
    private readonly orbitals: Orbitals,
    private readonly cloud: Cloud,
  ) {
    using scratch = new Scope();
    const count = orbitals.coefficients.columns;
    const energies = system.integrals.pairEnergies(scratch, orbitals.basis, orbitals, cloud.atoms);
    const products = solveFactored(cloud.factor, contract(scope, energies, orbitals.coefficients));
    const total = sumSquares(products, scratch.allocate(Float64Array, products.rows));
    for (let j = 0; j < products.columns; j++) {
      combine(columnOf(products, j), -1, columnOf(products, j), j % (count + 1) ? 0 : 2, total);
    }
    this.#charges = asMatrix(products.data, energies.rows, count, false);
    this.onBasis = productOf(scope, energies, this.#charges, { left: 'transpose' });
  }

  /** As `onBasis`, for other balls. */
  on(scope: Scope, balls: Matrix): Matrix {
    const { system, orbitals, cloud } = this;
    const most = Math.ceil(MOST_INTEGRALS / (orbitals.basis.columns * cloud.atoms.columns));
    return rowsInParts(scope, system, balls, most, this.#charges.columns, (scratch, part) => {
      const energies = system.integrals.pairEnergies(scratch, part, orbitals, cloud.atoms);
      return productOf(scratch, energies, this.#charges, { left: 'transpose' });
    });
  }
}
