import { asMatrix, kernels, type Matrix, type Scope } from '@offgrid/core-wasm/internal';

const FIRST_CAPACITY = 16;

/** A growing set of orthonormal complex vectors in the module. */
export class OrthonormalColumns {
  readonly length: number;
  count = 0;
  readonly #scope: Scope;
  #data: Float64Array;
  #shares: Float64Array;

  constructor(scope: Scope, length: number) {
    this.length = length;
    this.#scope = scope;
    this.#data = scope.allocate(Float64Array, 2 * length * FIRST_CAPACITY);
    this.#shares = scope.allocate(Float64Array, 2 * FIRST_CAPACITY);
  }

  get matrix(): Matrix {
    return asMatrix(this.#data, this.length, this.count, true);
  }

  column(index: number): Float64Array {
    return this.#data.subarray(2 * index * this.length, 2 * (index + 1) * this.length);
  }

  /** Room for a vector after the last. It makes earlier views stale. */
  candidate(): Float64Array {
    if (2 * this.count === this.#shares.length) {
      const old = [this.#data, this.#shares];
      const capacity = 3 * Math.ceil(this.count / 2);
      this.#data = this.#scope.allocate(Float64Array, 2 * this.length * capacity);
      this.#shares = this.#scope.allocate(Float64Array, 2 * capacity);
      this.#data.set(old[0]);
      for (const array of old) this.#scope.free(array);
    }
    return this.column(this.count);
  }

  /** Makes the candidate orthonormal to the others, and gives its coordinates: on them, and then on itself. */
  orthonormalize(): Float64Array {
    const { length, count } = this;
    kernels.double.orthonormalizeColumn({ columns: this.#data, shares: this.#shares, length, count }, 1);
    return this.#shares.subarray(0, 2 * count + 2);
  }
}
