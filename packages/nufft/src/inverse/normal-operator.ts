import {
  Scope,
  clear,
  multiplyBy,
  nextFastLength,
  precisionOf,
  sizeOf,
  transformAxis,
  transformLines,
  weighComplex,
  type LineSide,
  type Reals,
} from '@offgrid/core-wasm/internal';
import type { Points } from '../spread/points.js';
import type { Sign, Transform } from '../transform/transform.js';
import { copyBlock } from './copy-block.js';
import { shiftFactors } from './shift-factors.js';

export interface NormalProblem {
  /** Between the points and the modes, in centred order. */
  readonly transform: Transform;
  readonly points: Points;
  readonly modes: readonly number[];
  readonly weights: Reals;
  /** That of the type 2 transform. */
  readonly sign: Sign;
  /** Added to the diagonal. */
  readonly ridge: number;
  readonly real: boolean;
}

/** The last axis is convolved this many numbers at a time, so that its padded lines never go out to memory. */
const SLAB = 2 ** 17;

/** The length of the circulant that holds a Toeplitz matrix of this order. */
export function paddedLength(modes: number): number {
  return nextFastLength(2 * modes);
}

/**
 * AᴴWA + ridge, for a type 2 transform A. Its entry for modes k and l depends only on k − l, so it is a convolution:
 * two FFTs on a grid of twice the modes, whatever the number of points.
 */
export class NormalOperator {
  readonly #modes: readonly number[];
  readonly #lengths: readonly number[];
  /** The frequencies kept along each axis: real vectors need only half of the first. */
  readonly #kept: readonly number[];
  readonly #real: boolean;
  readonly #eigenvalues: Reals;

  constructor(scope: Scope, problem: NormalProblem) {
    const { modes, real, weights } = problem;
    this.#modes = modes;
    this.#real = real;
    this.#lengths = modes.map(paddedLength);
    this.#kept = this.#lengths.map((length, axis) => (real && axis === 0 ? Math.floor(length / 2) + 1 : length));
    this.#eigenvalues = scope.reals(precisionOf(weights), sizeOf(this.#kept));
    this.#findEigenvalues(problem);
  }

  apply(source: Reals, target: Reals): void {
    using scope = new Scope();
    const last = this.#modes.length - 1;
    // Stage a has frequencies along the axes before a, and modes along the others.
    const stages = this.#modes.map((_, axis) =>
      axis === 0
        ? source
        : scope.complexes(precisionOf(source), sizeOf([...this.#kept.slice(0, axis), ...this.#modes.slice(axis)])),
    );
    const outputs = stages.with(0, target);
    for (let axis = 0; axis < last; axis++) this.#transformAlong(axis, stages[axis], stages[axis + 1], -1);
    this.#convolveRows(stages[last], outputs[last]);
    for (let axis = last - 1; axis >= 0; axis--) this.#transformAlong(axis, outputs[axis], outputs[axis + 1], 1);
  }

  /** From the modes to the frequencies for sign −1, and back for +1. */
  #transformAlong(axis: number, modes: Reals, frequencies: Reals, sign: Sign): void {
    const innerCount = sizeOf(this.#modes.slice(axis + 1));
    const side = (data: Reals, count: number): LineSide => ({
      data,
      count,
      step: innerCount,
      innerStep: 1,
      outerStep: count * innerCount,
    });
    const near = { ...side(modes, this.#modes[axis]), real: this.#real && axis === 0 };
    const far = side(frequencies, this.#kept[axis]);
    const [source, target] = sign < 0 ? [near, far] : [far, near];
    const outerCount = sizeOf(this.#kept.slice(0, axis));
    transformLines({ length: this.#lengths[axis], sign, source, target, innerCount, outerCount });
  }

  #convolveRows(source: Reals, target: Reals): void {
    using scope = new Scope();
    const last = this.#modes.length - 1;
    const [count, kept, length] = [this.#modes[last], this.#kept[last], this.#lengths[last]];
    const real = this.#real && last === 0;
    const rows = sizeOf(this.#kept.slice(0, last));
    const rowsAtOnce = Math.ceil(rows / Math.ceil((rows * kept) / SLAB));
    const slab = { data: scope.complexes(precisionOf(source), rowsAtOnce * kept), count: kept };
    for (let row = 0; row < rows; row += rowsAtOnce) {
      const innerCount = Math.min(rowsAtOnce, rows - row);
      const side = (data: Reals): LineSide => ({ data: data.subarray(2 * row * count), count, real });
      transformLines({ length, sign: -1, source: side(source), target: slab, innerCount });
      weighComplex(slab.data, this.#eigenvalues.subarray(row * kept, (row + innerCount) * kept), slab.data);
      transformLines({ length, sign: 1, source: slab, target: side(target), innerCount });
    }
  }

  /** The FFT of the kernel. It is Hermitian, so the real part of the FFT of its doubled half is the same. */
  #findEigenvalues(problem: NormalProblem): void {
    using scope = new Scope();
    const lengths = this.#lengths;
    const kernel = halfKernel(scope, problem, lengths);
    // Between real vectors only the real part acts.
    if (this.#real) for (let i = 1; i < kernel.length; i += 2) kernel[i] = 0;
    for (let axis = lengths.length - 1; axis >= 0; axis--) {
      // The planes past the modes along the first axis are still zero.
      const outerCount = axis === 0 ? 1 : this.#modes[0] * sizeOf(lengths.slice(1, axis));
      const innerCount = sizeOf(lengths.slice(axis + 1));
      transformAxis({ data: kernel, outerCount, length: lengths[axis], innerCount, sign: -1, factor: 1 });
    }

    const size = sizeOf(lengths);
    const plane = size / lengths[0];
    for (let first = 0; first < this.#kept[0]; first++) {
      // A kept frequency also stands for its mirror image.
      const factor = (this.#real && first > 0 && 2 * first < lengths[0] ? 2 : 1) / size;
      for (let i = first * plane; i < (first + 1) * plane; i++) {
        this.#eigenvalues[i] = factor * (2 * kernel[2 * i] + problem.ridge);
      }
    }
  }
}

/**
 * t[d] = Σⱼ wⱼ exp(∓i d·xⱼ) where the first index of d is not negative, and half of it where that index is 0. Each
 * orthant is the problem's own transform with its band moved, so no larger grid and no second sort is needed.
 */
function halfKernel(scope: Scope, problem: NormalProblem, lengths: readonly number[]): Reals {
  const { transform, points, modes, weights } = problem;
  const precision = precisionOf(weights);
  const sign = -problem.sign as Sign;
  const kernel = scope.complexes(precision, sizeOf(lengths));
  clear(kernel);
  for (let orthant = 0; orthant < 2 ** modes.length; orthant += 2) {
    using temporary = new Scope();
    const firsts = modes.map((count, axis) => ((orthant >> axis) & 1 ? -count : 0));
    const shift = modes.map((count, axis) => sign * (firsts[axis] + Math.floor(count / 2)));
    const strengths = shiftFactors(temporary, precision, points, shift);
    weighComplex(strengths, weights, strengths);
    const block = temporary.complexes(precision, sizeOf(modes));
    transform.toFrequencies(strengths, block, { sign });
    copyBlock({ data: block, shape: modes }, { data: kernel, shape: lengths }, firsts, 2);
  }
  const firstPlane = kernel.subarray(0, kernel.length / lengths[0]);
  multiplyBy(0.5, firstPlane);
  return kernel;
}
