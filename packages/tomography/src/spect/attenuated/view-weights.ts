import {
  REAL_BYTES,
  memoryLeft,
  type Precision,
  type Progress,
  type Reals,
  type Scope,
} from '@offgrid/core-wasm/internal';

/** Views that go through the kernels together. It is fixed, so that sums do not depend on the threads. */
export const BATCH = 8;
const MOST_KEPT_BYTES = 2 ** 28;

export interface Batch {
  readonly first: number;
  readonly count: number;
  /** Each holds an image for every view of the batch. */
  readonly fields: readonly Reals[];
}

export interface WeightSource {
  readonly angles: Float64Array;
  readonly size: number;
  readonly precision: Precision;
  readonly fieldCount: number;
  /** Whether the weights of one map will be needed again. */
  readonly isReused: boolean;
  compute(angle: number, ...fields: Reals[]): void;
}

/** Hands out every view's weights, a batch at a time. It keeps as many as fit a budget, and computes the rest anew. */
export class ViewWeights {
  readonly #source: WeightSource;
  /** The last is shared by the batches that are not kept. */
  readonly #slots: Reals[][];
  #ready = 0;

  constructor(scope: Scope, source: WeightSource) {
    const { angles, size, precision, fieldCount, isReused } = source;
    const length = BATCH * size * size;
    const budget = isReused ? Math.min(MOST_KEPT_BYTES, memoryLeft() / 4) : 0;
    const affordable = Math.floor(budget / (fieldCount * length * REAL_BYTES[precision]));
    this.#source = source;
    this.#slots = Array.from({ length: 1 + Math.min(affordable, Math.ceil(angles.length / BATCH)) }, () =>
      Array.from({ length: fieldCount }, () => scope.reals(precision, length)),
    );
  }

  /** To be called when the map changes. */
  forget(): void {
    this.#ready = 0;
  }

  forEach(use: (batch: Batch) => void, report: Progress): void {
    const { angles, size, compute } = this.#source;
    const kept = this.#slots.length - 1;
    for (let index = 0, first = 0; first < angles.length; index++, first += BATCH) {
      const count = Math.min(BATCH, angles.length - first);
      const fields = this.#slots[Math.min(index, kept)];
      for (let i = 0; i < count && index >= this.#ready; i++) {
        compute(angles[first + i], ...fields.map((field) => field.subarray(i * size * size, (i + 1) * size * size)));
      }
      this.#ready = Math.max(this.#ready, Math.min(index + 1, kept));
      use({ first, count, fields });
      report((first + count) / angles.length);
    }
  }
}
