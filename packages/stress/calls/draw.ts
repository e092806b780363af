import type { ComplexDType, DType, NDArray, ProgressOptions, RealDType } from '@offgrid/core-wasm';
import { randomArray, seededRandom } from '../../core-wasm/test/support.js';

/** One use of a package, on inputs that it draws. It gives its results, and disposes of whatever it makes. */
export type Call = (draw: Draw) => unknown;

/** A package's calls. The quick ones take a few milliseconds and are made hundreds of times; the slow ones a few. */
export interface Calls {
  quick: Record<string, Call>;
  slow?: Record<string, Call>;
}

/** What is to go wrong in a call. */
export interface Mishap {
  /** The array, counted from 0 in the order drawn, that gets a NaN. */
  spoilt?: number;
  progress?: ProgressOptions;
}

/** Seeded inputs of awkward sizes. */
export class Draw {
  /** To be passed to whatever takes `onProgress` and `signal`. */
  readonly progress: ProgressOptions;
  /** The precision alternates with the seed, so that two calls see both. */
  readonly real: RealDType;
  readonly complex: ComplexDType;
  readonly #random: () => number;
  readonly #seed: number;
  #untilSpoilt: number;

  constructor(seed: number, { spoilt = -1, progress = {} }: Mishap = {}) {
    this.#seed = seed;
    this.#random = seededRandom(seed);
    this.#untilSpoilt = spoilt;
    this.progress = progress;
    [this.real, this.complex] = seed % 2 ? ['float32', 'complex64'] : ['float64', 'complex128'];
  }

  number(low: number, high: number) {
    return low + (high - low) * this.#random();
  }

  /** A whole number, more often small than large, and odd three times in four. */
  size(least: number, most: number) {
    const size = Math.floor(least * ((most + 1) / least) ** this.#random());
    return Math.min(most, this.#random() < 0.5 ? size | 1 : size);
  }

  pick<const T>(...choices: T[]) {
    return choices[Math.floor(this.#random() * choices.length)];
  }

  /** Each choice in turn as the seed counts up, in both precisions. */
  inTurn<const T>(...choices: T[]) {
    return choices[(this.#seed >> 1) % choices.length];
  }

  tolerance() {
    return 10 ** this.number(this.real === 'float32' ? -5.9 : -12.9, -1);
  }

  /** Real or complex unless `dtype` says which, with numbers from `low` to `high`. */
  array<D extends DType>(shape: number[], dtype = this.pick(this.real, this.complex) as D, low = -1, high = 1) {
    const array = randomArray(shape, dtype, Math.floor(this.number(0, 2 ** 30)));
    for (let i = 0; i < array.data.length; i++) array.data[i] = low + ((high - low) * (array.data[i] + 1)) / 2;
    this.spoil(array.data);
    return array as NDArray<D>;
  }

  vector(length: number, low = -1, high = 1) {
    return this.array([length], 'float64', low, high).data as Float64Array;
  }

  /** A vector for each axis. */
  points(dimensions: number, count: number, reach = Math.PI) {
    return Array.from({ length: dimensions }, () => this.vector(count, -reach, reach));
  }

  /** A user's function, at any call of which the mishap may come, as if it were a report of progress. */
  watched<Args extends number[]>(f: (...args: Args) => number) {
    const { onProgress } = this.progress;
    return onProgress ? (...args: Args) => (onProgress(0), f(...args)) : f;
  }

  /** Lets an array that was not drawn be the one that gets the NaN. */
  spoil<T extends { length: number; [index: number]: number }>(data: T) {
    if (this.#untilSpoilt-- === 0) data[Math.floor(this.#random() * data.length)] = NaN;
    return data;
  }
}
