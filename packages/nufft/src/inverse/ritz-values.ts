/** The extreme eigenvalues of an operator, from inside, as the steps of conjugate gradients reveal them (Lanczos). */
export class RitzValues {
  readonly #diagonal: number[] = [];
  /** The square of the entry left of each one on the diagonal. */
  readonly #couplings = [0];
  #carried = 0;
  /** At most the greatest eigenvalue, and at least a third of the greatest Ritz value. */
  greatestEntry = 0;

  /** `alpha` is a step's length, and `beta` the factor by which it shrank the residual's square. */
  add(alpha: number, beta: number): void {
    const entry = 1 / alpha + this.#carried;
    this.#diagonal.push(entry);
    this.#couplings.push(beta / alpha ** 2);
    this.#carried = beta / alpha;
    this.greatestEntry = Math.max(this.greatestEntry, entry);
  }

  least(): number {
    return this.#bisect(1);
  }

  greatest(): number {
    return this.#bisect(this.#diagonal.length);
  }

  /** The rank-th Ritz value from below, to about four digits. */
  #bisect(rank: number): number {
    // Twenty halvings of a range of twenty decades.
    let [low, high] = [1e-20 * this.greatestEntry, 3 * this.greatestEntry];
    for (let step = 0; step < 20; step++) {
      const middle = Math.sqrt(low) * Math.sqrt(high);
      if (this.#countBelow(middle) >= rank) high = middle;
      else low = middle;
    }
    return high;
  }

  /** Sylvester's law of inertia: as many as there are negative pivots. */
  #countBelow(shift: number): number {
    let [count, pivot] = [0, 1];
    for (let i = 0; i < this.#diagonal.length; i++) {
      pivot = this.#diagonal[i] - shift - this.#couplings[i] / pivot;
      if (pivot < 0) count++;
    }
    return count;
  }
}
