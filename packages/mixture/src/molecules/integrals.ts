import { asMatrix, kernels, zeroMatrix, type Matrix, type Scope } from '@offgrid/core-wasm/internal';
import { blankMatrix } from '../pursuit/matrices.js';
import { boysTable } from './boys-table.js';

/** exp(−|x − centre|² / spread). It has norm 1 as a term of an orbital, and charge 1 as a source of a potential. */
export type Ball = readonly [x: number, y: number, z: number, spread: number];

export interface Charges {
  readonly balls: Matrix;
  readonly charges: Float64Array;
}

/** kinetic × (−Δ/2) + overlap + the potential of some charges. */
export interface OneElectronOperator {
  readonly kinetic?: number;
  readonly overlap?: number;
  readonly potential?: Charges;
}

/** Functions as sums of balls: a row of coefficients for each ball, and a column for each function. */
export interface Orbitals {
  readonly basis: Matrix;
  readonly coefficients: Matrix;
}

/** As in native/molecules/coulomb.h. */
const BLOCK = 128;

export function packBalls(scope: Scope, balls: readonly Ball[]): Matrix {
  return asMatrix(scope.copy(Float64Array, balls.flat()), 4, balls.length, false);
}

export function unpackBalls({ data, columns }: Matrix): Ball[] {
  return Array.from({ length: columns }, (_, i) => [data[4 * i], data[4 * i + 1], data[4 * i + 2], data[4 * i + 3]]);
}

/** The closed forms of the integrals between balls. */
export class Integrals {
  readonly #table: Float64Array;

  constructor(scope: Scope) {
    this.#table = scope.copy(Float64Array, boysTable());
  }

  oneElectron(scope: Scope, rows: Matrix, columns: Matrix, operator: OneElectronOperator): Matrix {
    const { kinetic = 0, overlap = 0, potential } = operator;
    const matrix = blankMatrix(scope, rows.columns, columns.columns);
    kernels.double.oneElectronMatrix(
      {
        rows: rows.data,
        columns: columns.data,
        sources: potential?.balls.data ?? null,
        charges: potential?.charges ?? null,
        table: this.#table,
        matrix: matrix.data,
        rowCount: rows.columns,
        sourceCount: potential?.charges.length ?? 0,
        kinetic,
        overlap,
      },
      columns.columns,
    );
    return matrix;
  }

  repulsions(scope: Scope, rows: Matrix, columns: Matrix): Matrix {
    const [rowCount, columnCount] = [rows.columns, columns.columns];
    const matrix = blankMatrix(scope, rowCount, columnCount);
    kernels.double.ballRepulsions(
      { rows: rows.data, columns: columns.data, table: this.#table, energies: matrix.data, rowCount, columnCount },
      Math.ceil(rowCount / BLOCK),
    );
    return matrix;
  }

  /**
   * The Coulomb energy of each source with the product of each orbital and each of `rows`. That has a column for each
   * of `rows`, in which the sources run fastest.
   */
  pairEnergies(scope: Scope, rows: Matrix, { basis, coefficients }: Orbitals, sources: Matrix): Matrix {
    const sums = zeroMatrix(scope, sources.columns * coefficients.columns, rows.columns, false);
    // An even number of like tasks suits two threads, and a multiple of 4 suits the vectors.
    const chunk = 4 * Math.ceil(sources.columns / (8 * Math.ceil(sources.columns / (2 * BLOCK))));
    kernels.double.pairEnergies(
      {
        rows: rows.data,
        basis: basis.data,
        coefficients: coefficients.data,
        sources: sources.data,
        table: this.#table,
        sums: sums.data,
        rowCount: rows.columns,
        basisCount: basis.columns,
        orbitals: coefficients.columns,
        sourceCount: sources.columns,
        chunk,
        isSymmetric: rows === basis,
      },
      sources.columns && Math.ceil(sources.columns / chunk),
    );
    return sums;
  }
}
