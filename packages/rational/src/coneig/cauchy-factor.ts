import { OffgridError } from '@offgrid/core-wasm';
import { asMatrix, kernels, requireMemory, type Matrix, type Scope } from '@offgrid/core-wasm/internal';
import { countOf, heightsOf, placePoles, type Terms } from './terms.js';

/** Later steps square the matrix's entries. With its top here, 290 orders of magnitude stay in range. */
const TOP = 2 ** 465;
export const BOTTOM = 1e-150;
/** The work grows as the cube of the rank, and takes minutes here. */
const LARGEST_RANK = 2500;

/**
 * The first columns W of the pivoted Cholesky factor of C, whose entries are √αᵢ conj(√αⱼ) / (1 − γᵢ conj γⱼ). Entry
 * (i, k) is √αᵢ φₖ(γᵢ), where the φₖ are orthonormal rational functions on the pivots' poles.
 */
export class CauchyFactor {
  /** The poles, as the kernels want them. */
  readonly poles: Float64Array;
  readonly pivots: number[] = [];
  /** W Wᴴ is C times the square of this power of two. */
  readonly scale: number;
  /** The scaled traces of what is left after 0, 1, 2, … columns. */
  readonly traces: number[] = [0];
  readonly #scope: Scope;
  readonly #count: number;
  readonly #forced: number;
  readonly #generators: Float64Array;
  readonly #outcome: Float64Array;
  #columns: Float64Array;

  /** The first `forced` poles become the first pivots, whatever their residues. */
  constructor(scope: Scope, terms: Terms, forced: number = 0) {
    const { residues, exponents } = terms;
    const heights = heightsOf(terms);
    const highest = heights.reduce((a, b) => Math.max(a, b), 0);
    this.scale = highest === 0 ? 1 : 2 ** Math.round((Math.log2(TOP) - Math.log2(highest)) / 2);
    this.poles = placePoles(scope, exponents);
    this.#scope = scope;
    this.#count = countOf(terms);
    this.#forced = forced;
    this.#columns = scope.allocate(Float64Array, 2 * this.#count * Math.min(this.#count, 64));
    this.#outcome = scope.copy(Float64Array, [0, heights.indexOf(highest)]);
    this.#generators = scope.allocate(Float64Array, residues.length);
    for (let i = 0; i < residues.length; i += 2) {
      const [re, im] = [this.scaled(residues[i]), this.scaled(residues[i + 1])];
      const size = Math.sqrt(re * re + im * im);
      // The principal root, by the formula that does not cancel.
      const larger = Math.sqrt((size + Math.abs(re)) / 2);
      const smaller = larger && Math.abs(im) / (2 * larger);
      this.#generators[i] = re >= 0 ? larger : smaller;
      this.#generators[i + 1] = (im < 0 ? -1 : 1) * (re >= 0 ? smaller : larger);
      this.traces[0] += size / -Math.expm1(-2 * exponents[i]);
    }
  }

  get matrix(): Matrix {
    return asMatrix(this.#columns, this.#count, this.pivots.length, true);
  }

  /** A size of C as a size of W Wᴴ. */
  scaled(size: number): number {
    return size * this.scale * this.scale;
  }

  /** The trace that may be left for the con-eigenvalues above `size` to be right to a relative `accuracy`. */
  safeTrace(size: number, accuracy: number): number {
    // What is left couples to the first pivot by the root of their product, and that counts to second order.
    return accuracy * size * Math.min(1, size / this.traces[0]);
  }

  /** Adds columns until the scaled trace of what is left is at most this. */
  extend(trace: number, poll?: () => void): void {
    const { pivots, traces } = this;
    const count = this.#count;
    for (let rank = pivots.length; rank < this.#forced || traces[rank] > Math.max(trace, BOTTOM); rank++) {
      if (2 * count * rank === this.#columns.length) this.#grow(rank);
      const pivot = rank < this.#forced ? rank : this.#outcome[1];
      const column = this.#columns.subarray(2 * count * rank);
      const state = { poles: this.poles, generators: this.#generators, outcome: this.#outcome };
      kernels.double.eliminatePole({ ...state, column, count, pivot }, 1);
      pivots.push(pivot);
      traces.push(this.#outcome[0]);
      poll?.();
    }
  }

  #grow(rank: number): void {
    if (rank >= LARGEST_RANK) {
      const message = `more than ${LARGEST_RANK} of the ${this.#count} poles matter; raise the cutoff or the tolerance`;
      throw new OffgridError('too-large', message);
    }
    const length = 2 * this.#count * Math.min(2 * rank, this.#count, LARGEST_RANK);
    requireMemory(8 * length, `the Cholesky factor of ${this.#count} poles`);
    const old = this.#columns;
    this.#columns = this.#scope.allocate(Float64Array, length);
    this.#columns.set(old);
    this.#scope.free(old);
  }
}
