import { invalidArgument, kernels, readVector, requireFinite, tasksFor, type Scope } from '@offgrid/core-wasm/internal';
import { interleave } from '../fitting/numbers.js';

/** Σ α / (z − exp(−τ)), as interleaved complex numbers outside the module. Nothing changes these once they are made. */
export interface Terms {
  readonly residues: Float64Array;
  readonly exponents: Float64Array;
}

/** The doubles in a `Pole` of native/rational/pole.h. */
const POLE_SIZE = 12;
/** Squares of distances to the circle must not underflow. */
const LEAST_DECAY = 1e-100;
const LARGEST_ANGLE = 1e12;
const LARGEST_HEIGHT = 1e300;

/** Checks the caller's terms, and copies them. */
export function readTerms(residuesInput: unknown, exponentsInput: unknown): Terms {
  const read = (input: unknown, name: string): Float64Array => {
    const array = readVector(input, name);
    requireFinite(array, name);
    return interleave(array);
  };
  const [residues, exponents] = [read(residuesInput, 'residues'), read(exponentsInput, 'exponents')];
  if (residues.length !== exponents.length) {
    const counts = `${residues.length / 2} residues and ${exponents.length / 2} exponents`;
    throw invalidArgument(`there are ${counts}; give one of each for every pole`);
  }
  for (let j = 0; j < exponents.length / 2; j++) {
    const [re, im] = [exponents[2 * j], exponents[2 * j + 1]];
    if (re < LEAST_DECAY) {
      const place = re > 0 ? 'too near' : re < 0 ? 'outside' : 'on';
      throw invalidArgument(
        `exponents[${j}] has the real part ${re}, which puts its pole ${place} the unit circle; it must be at least ${LEAST_DECAY}`,
      );
    }
    if (Math.abs(im) > LARGEST_ANGLE) {
      throw invalidArgument(`exponents[${j}] has the imaginary part ${im}; take whole turns of 2π off it`);
    }
  }
  return requireInRange({ residues, exponents });
}

function requireInRange(terms: Terms): Terms {
  const index = heightsOf(terms).findIndex((height) => !(height <= LARGEST_HEIGHT));
  if (index < 0) return terms;
  throw invalidArgument(`the term of residues[${index}] peaks above ${LARGEST_HEIGHT}; scale the function down`);
}

export function countOf({ residues }: Terms): number {
  return residues.length / 2;
}

/** The largest modulus of each term on the circle. */
export function heightsOf({ residues, exponents }: Terms): Float64Array {
  const heights = new Float64Array(residues.length / 2);
  for (let j = 0; j < heights.length; j++) {
    const [re, im] = [residues[2 * j], residues[2 * j + 1]];
    const plain = Math.sqrt(re * re + im * im);
    heights[j] = (plain > 1e-150 && plain < 1e150 ? plain : Math.hypot(re, im)) / -Math.expm1(-exponents[2 * j]);
  }
  return heights;
}

/** Terms from the four parts of each: those of its residue, and then of its exponent. */
export function termsOf(parts: readonly number[]): Terms {
  const [residues, exponents] = [new Float64Array(parts.length / 2), new Float64Array(parts.length / 2)];
  for (let i = 0; i < residues.length; i += 2) {
    residues[i] = parts[2 * i];
    residues[i + 1] = parts[2 * i + 1];
    exponents[i] = parts[2 * i + 2];
    exponents[i + 1] = parts[2 * i + 3];
  }
  return { residues, exponents };
}

export function joinArrays(...arrays: readonly Float64Array[]): Float64Array {
  const joined = new Float64Array(arrays.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const array of arrays) {
    joined.set(array, at);
    at += array.length;
  }
  return joined;
}

/** The sum, with equal poles as one and without the terms whose residue is zero. */
export function mergeTerms(...sums: readonly Terms[]): Terms {
  const parts: number[] = [];
  // Poles are chained by a number that equal ones share.
  const latest = new Map<number, number>();
  const earlier: number[] = [];
  for (const { residues, exponents } of sums) {
    for (let i = 0; i < residues.length; i += 2) {
      if (residues[i] === 0 && residues[i + 1] === 0) continue;
      const [re, im] = [exponents[i], exponents[i + 1]];
      const key = Math.log(re) + Math.SQRT2 * im;
      const first = latest.get(key) ?? -1;
      let j = first;
      while (j >= 0 && (parts[4 * j + 2] !== re || parts[4 * j + 3] !== im)) j = earlier[j];
      if (j < 0) {
        j = earlier.length;
        earlier.push(first);
        latest.set(key, j);
        parts.push(0, 0, re, im);
      }
      parts[4 * j] += residues[i];
      parts[4 * j + 1] += residues[i + 1];
    }
  }
  const hasResidue = (term: number): boolean => parts[4 * term] !== 0 || parts[4 * term + 1] !== 0;
  return termsOf(parts.filter((_, i) => hasResidue(i >> 2)));
}

export function scaleTerms({ residues, exponents }: Terms, factor: number): Terms {
  return { residues: residues.map((part) => part * factor), exponents };
}

/** The poles of these exponents as the kernels want them. */
export function placePoles(scope: Scope, exponents: Float64Array): Float64Array {
  const [count, chunk] = [exponents.length / 2, 1024];
  const poles = scope.allocate(Float64Array, POLE_SIZE * count);
  const copy = scope.copy(Float64Array, exponents);
  kernels.double.placePoles({ exponents: copy, poles, count, chunk }, tasksFor(count, chunk));
  scope.free(copy);
  return poles;
}
