import type { Complex, NDArray } from '@offgrid/core-wasm';
import { Scope, invalidArgument, readNumber, readVector } from '@offgrid/core-wasm/internal';
import type { ComplexColumns } from '../create-transform.js';
import { loadComplex } from '../read-complex.js';

/** Checks α, and copies it into the module: one value, or one for each target. */
export function loadAlphas(scope: Scope, alpha: unknown, targetCount: number): ComplexColumns {
  const isScalar = typeof alpha !== 'object' || alpha === null || 're' in alpha;
  const vector = isScalar ? readScalar(alpha) : readVector(alpha, 'alpha');
  if (!isScalar && vector.shape[0] !== targetCount)
    throw invalidArgument(
      `alpha has ${vector.shape[0]} values, but there are ${targetCount} targets; give one number, or one for each target`,
    );
  const columns = loadComplex(scope, vector, 'alpha');
  const { values, low } = columns.re;
  if (values.length === 0 || low >= 1e-100) return columns;
  const name = isScalar ? 'alpha' : `alpha[${values.indexOf(low)}]`;
  const cause =
    low > 0
      ? 'the least is 1e-100, so rescale the points'
      : 'it must be greater than 0, or exp(−α d²) does not decay; for a pure chirp, give a tiny one';
  throw invalidArgument(`${name} has real part ${low}; ${cause}`);
}

function readScalar(alpha: unknown): NDArray {
  const { re, im } = (alpha ?? {}) as Complex;
  const parts =
    typeof alpha === 'object' && alpha
      ? [readNumber(re, 'alpha.re'), readNumber(im, 'alpha.im')]
      : [readNumber(alpha, 'alpha'), 0];
  return { data: Float64Array.from(parts), shape: [1], dtype: 'complex128' };
}
