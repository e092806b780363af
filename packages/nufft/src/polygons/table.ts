import type { Scope } from '@offgrid/core-wasm/internal';

/** Rows of numbers in one flat array that grows. It lies in the module, whose pages are quicker to write than new ones. */
export class Table {
  data: Float64Array;
  /** The numbers in use. */
  length = 0;
  readonly #scope: Scope;
  readonly #width: number;

  constructor(scope: Scope, width: number, expectedRows: number = 64) {
    this.#scope = scope;
    this.#width = width;
    this.data = scope.allocate(Float64Array, width * Math.max(1, expectedRows));
  }

  get rows(): number {
    return this.length / this.#width;
  }

  /** Adds a row, and returns where it starts. `data` may be a new array afterwards. */
  append(): number {
    if (this.length === this.data.length) {
      const larger = this.#scope.allocate(Float64Array, 2 * this.length);
      larger.set(this.data);
      this.#scope.free(this.data);
      this.data = larger;
    }
    const start = this.length;
    this.length += this.#width;
    return start;
  }

  /** Adds a row of four or six numbers. */
  push(a: number, b: number, c: number, d: number, e: number = 0, f: number = 0): void {
    const at = this.append();
    const { data } = this;
    data[at] = a;
    data[at + 1] = b;
    data[at + 2] = c;
    data[at + 3] = d;
    if (this.#width === 4) return;
    data[at + 4] = e;
    data[at + 5] = f;
  }

  used(): Float64Array {
    return this.data.subarray(0, this.length);
  }
}
