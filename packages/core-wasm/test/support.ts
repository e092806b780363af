// Helpers that the tests of every package share.
import { afterEach, beforeEach, expect } from 'vitest';
import { OffgridError, memoryInUse, type DType, type NDArray } from '../src/index.js';

/** Uniform numbers in [0, 1) from a seed (a SplitMix-style mixer on a counter). */
export function seededRandom(seed: number) {
  let state = Math.imul(seed + 1, 0x2545f491);
  const word = () => {
    let z = (state = (state + 0x9e3779b9) | 0);
    z = Math.imul(z ^ (z >>> 16), 0x85ebca6b);
    z = Math.imul(z ^ (z >>> 13), 0xc2b2ae35);
    return (z ^ (z >>> 16)) >>> 0;
  };
  return () => (word() + (word() >>> 11) / 2 ** 21) / 2 ** 32;
}

/** An array of numbers drawn evenly from −1 to 1. */
export function randomArray(shape: readonly number[], dtype: DType = 'complex128', seed = 1): NDArray {
  const random = seededRandom(seed);
  const length = shape.reduce((a, b) => a * b, dtype.startsWith('complex') ? 2 : 1);
  const data = dtype === 'float32' || dtype === 'complex64' ? new Float32Array(length) : new Float64Array(length);
  for (let i = 0; i < length; i++) data[i] = 2 * random() - 1;
  return { data, shape, dtype };
}

/** The numbers of a real or complex array as interleaved complex doubles. */
export function interleaved({ data, dtype }: NDArray) {
  if (dtype.startsWith('complex')) return Float64Array.from(data);
  return Float64Array.from({ length: 2 * data.length }, (_, i) => (i % 2 ? 0 : data[i / 2]));
}

/** The relative ℓ² error. */
export function relativeError(actual: ArrayLike<number>, expected: ArrayLike<number>) {
  expect(actual.length).toBe(expected.length);
  let difference = 0;
  let norm = 0;
  for (let i = 0; i < expected.length; i++) {
    difference += (actual[i] - expected[i]) ** 2;
    norm += expected[i] ** 2;
  }
  return difference === 0 ? 0 : Math.sqrt(difference / norm);
}

export function expectFailure(action: () => unknown, code: string, message: RegExp) {
  let thrown: unknown;
  try {
    action();
  } catch (error) {
    thrown = error;
  }
  expect(thrown).toBeInstanceOf(OffgridError);
  expect(thrown).toMatchObject({ code, message: expect.stringMatching(message) });
}

/** Fails any test of the calling file that leaves memory allocated in the module. */
export function checkForLeaks() {
  let before = 0;
  beforeEach(() => void (before = memoryInUse()));
  afterEach(() => expect(memoryInUse()).toBe(before));
}
