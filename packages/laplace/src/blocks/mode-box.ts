import { sizeOf } from '@offgrid/core-wasm/internal';
import type { Interval } from '../cloud.js';

/** A box of whole-numbered modes. Its bounds are its first and last mode along each axis. */
export class ModeBox {
  readonly bounds: readonly Interval[];
  readonly shape: readonly number[];
  readonly count: number;

  constructor(bounds: readonly Interval[]) {
    this.bounds = bounds;
    this.shape = bounds.map(({ low, high }) => high - low + 1);
    this.count = sizeOf(this.shape);
  }

  /** The mode that becomes mode 0 of a NUFFT. */
  get centre(): number[] {
    return this.bounds.map(({ low }, axis) => low + Math.floor(this.shape[axis] / 2));
  }

  along(axis: number, low: number, high: number): ModeBox {
    return new ModeBox(this.bounds.map((bound, other) => (other === axis ? { low, high } : bound)));
  }

  halves(axis: number): ModeBox[] {
    const { low, high } = this.bounds[axis];
    const cut = this.centre[axis];
    return [this.along(axis, low, cut - 1), this.along(axis, cut, high)];
  }
}
