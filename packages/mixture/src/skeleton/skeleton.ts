import { Scope, asMatrix, clamp, kernels, type Matrix } from '@offgrid/core-wasm/internal';

/** The inner products of atoms that have norm 1. */
export interface Gram {
  readonly size: number;
  /** Writes these rows, or all, of these columns. The arrays lie in the module. */
  fill(rows: Uint32Array | null, columns: Uint32Array, target: Matrix): void;
}

/** New pivots, and row by row the Cholesky factor of what the earlier ones left of their Gram matrix. */
export interface Block {
  readonly pivots: number[];
  readonly triangle: Float64Array;
}

/** Pivots of one block are worth at least this much of its first. A wider range is faster, but takes more terms. */
const BLOCK_RANGE = 0.1;

/**
 * A growing subset of atoms of norm 1 whose span nearly holds the others. An atom's worth is its importance times its
 * distance from that span, and the worthiest are taken first. They are chosen in blocks, greedily within a small
 * pool, so that nearly all the work is matrix products.
 */
export abstract class Skeleton {
  /** The atoms taken so far. */
  readonly pivots: number[] = [];
  /** The square of each atom's distance from the span, and −∞ for a pivot. */
  protected readonly residuals: Float64Array;
  protected readonly importance: Float64Array;
  /** A residual below this is rounding. */
  protected readonly noise: number;

  protected constructor(importance: Float64Array, residuals: Float64Array, noise: number) {
    this.importance = importance;
    this.residuals = residuals.fill(1);
    this.noise = noise;
  }

  /** Takes some more atoms, at most `limit`, that are worth more than `threshold`. False if there were none. */
  grow(threshold: number, limit: number = Infinity): boolean {
    const poolSize = limit === 1 ? 1 : clamp(Math.floor(this.importance.length / 12), 48, 256);
    for (;;) {
      const { pool, least } = this.#drawPool(threshold, poolSize);
      if (pool.length === 0) return false;
      const block = this.#choose(pool, least, Math.min(limit, this.room, pool.length));
      if (block.pivots.length === 0) continue;
      this.append(block);
      for (const atom of block.pivots) this.residuals[atom] = -Infinity;
      this.pivots.push(...block.pivots);
      return true;
    }
  }

  /** The coefficients on the pivots of the combination nearest to Σ cⱼ (atom j). */
  abstract project(coefficients: Float64Array): Float64Array;

  /** Takes atoms until none is worth more than `threshold`, or there are `most`. */
  growTo(threshold: number, most: number = Infinity, onStep?: () => void): this {
    while (this.pivots.length < most && this.grow(threshold, most - this.pivots.length)) onStep?.();
    return this;
  }

  /** Each atom's worth. */
  worths(): Float64Array {
    const { importance, residuals, noise } = this;
    const worths = new Float64Array(importance.length);
    for (let i = 0; i < worths.length; i++)
      if (residuals[i] > noise) worths[i] = importance[i] * Math.sqrt(residuals[i]);
    return worths;
  }

  /** The most pivots that the next block can have. */
  protected abstract get room(): number;

  /** Writes the inner products of what the span leaves of these atoms. */
  protected abstract fillSchur(scope: Scope, pool: Uint32Array, target: Matrix): void;

  /** Takes the block's atoms into the span, and updates the residuals. */
  protected abstract append(block: Block): void;

  #choose(pool: number[], threshold: number, limit: number): Block {
    using scope = new Scope();
    const count = pool.length;
    const schur = scope.allocate(Float64Array, count * count);
    this.fillSchur(scope, scope.copy(Uint32Array, pool), asMatrix(schur, count, count, false));
    // These may differ by rounding from the running residuals. Taking them over keeps a refused pool from coming back.
    pool.forEach((atom, i) => (this.residuals[atom] = schur[i * count + i] || 0));

    const importance = scope.copy(
      Float64Array,
      pool.map((atom) => this.importance[atom]),
    );
    const [diagonal, factor] = [scope.allocate(Float64Array, count), scope.allocate(Float64Array, count * limit)];
    const chosen = scope.allocate(Uint32Array, limit + 1);
    kernels.double.poolCholesky(
      { schur, importance, diagonal, factor, chosen, count, limit, threshold, noise: this.noise },
      1,
    );
    const rank = chosen[0];
    const triangle = new Float64Array(rank * rank);
    for (let k = 0; k < rank; k++)
      for (let l = 0; l <= k; l++) triangle[k * rank + l] = factor[l * count + chosen[k + 1]];
    return { pivots: Array.from(chosen.subarray(1, rank + 1), (i) => pool[i]), triangle };
  }

  /**
   * Candidates for the next block of pivots, and the least worth at which to take one. The worthiest atoms are often
   * near twins, so apart from the first they are drawn by lot.
   */
  #drawPool(threshold: number, size: number): { pool: number[]; least: number } {
    const worths = this.worths();
    let best = 0;
    for (let i = 1; i < worths.length; i++) if (worths[i] > worths[best]) best = i;
    const top = worths[best];
    if (!(top > threshold)) return { pool: [], least: threshold };
    const least = Math.max(threshold, top * BLOCK_RANGE);
    const eligible: number[] = [];
    for (let i = 0; i < worths.length; i++) {
      if (worths[i] > least && eligible.length <= size) eligible.push(i);
      worths[i] = worths[i] > least && i !== best ? (worths[i] / top) ** 2 : 0;
    }
    return { pool: eligible.length <= size ? eligible : [best, ...drawByShares(worths, size - 1)], least };
  }
}

/** At most `count` distinct indices, at even steps along the running sum of the shares. */
export function drawByShares(shares: Float64Array, count: number, phase: number = 0.5): number[] {
  let total = 0;
  for (let i = 0; i < shares.length; i++) total += shares[i];
  const step = total / count;
  const drawn: number[] = [];
  for (let i = 0, gap = step * phase; i < shares.length && drawn.length < count; i++) {
    gap -= shares[i];
    if (gap >= 0) continue;
    drawn.push(i);
    gap += step * Math.ceil(-gap / step);
  }
  return drawn;
}
