import { Scope, eigenvalues, multiplyComplex, submatrix, zeroMatrix, dot } from '@offgrid/core-wasm/internal';
import { forEachBlock, widthOf, type Mode } from '../fitting/modal-fit.js';
import { listComplex } from '../fitting/numbers.js';
import { Triangle, columnOf, rowBlock } from '../fitting/triangle.js';
import type { ResponseProblem } from './response-problem.js';

/** The zeros of σ run off to infinity as its constant vanishes. */
const LEAST_CONSTANT = 1e-8;

/**
 * One step of relaxed vector fitting (Gustavsen): finds σ(s) on these poles such that σH has them too, so that the zeros
 * of σ are better poles for H. Unlike a descent, it can carry a pole across the band, or join two real poles in a pair.
 */
export function relocate(problem: ResponseProblem, poles: readonly Mode[]): Mode[] {
  using scope = new Scope();
  const sigma = fitScaling(problem, poles);
  const width = widthOf(poles);
  const constant = Math.abs(sigma[width]) > LEAST_CONSTANT ? sigma[width] : LEAST_CONSTANT;

  // With σ = d + cᵀ(s − A)⁻¹b in real form, its zeros are the eigenvalues of A − bcᵀ/d.
  const matrix = zeroMatrix(scope, width, width, false);
  let row = 0;
  for (const { re, im, isReal } of poles) {
    // A real pole has b = 1 and A = re. A pair has b = (2, 0) and the block [re, im; −im, re].
    for (let j = 0; j < width; j++) matrix.data[row + j * width] = ((isReal ? -1 : -2) * sigma[j]) / constant;
    const corner = row * (width + 1);
    matrix.data[corner] += re;
    if (!isReal) {
      matrix.data[corner + width] += im;
      matrix.data[corner + 1] = -im;
      matrix.data[corner + width + 1] = re;
    }
    row += isReal ? 1 : 2;
  }
  return listComplex(eigenvalues(scope, matrix))
    .filter(({ im }) => im >= 0)
    .map((zero) => problem.move({ ...zero, isReal: zero.im === 0, origin: 0 }, { re: 0, im: 0 }));
}

/** The coefficients of σ, with its constant last. Each response's own unknowns are projected out first. */
function fitScaling(problem: ResponseProblem, poles: readonly Mode[]): Float64Array {
  using scope = new Scope();
  const { data, fixed } = problem;
  const unknowns = widthOf(poles) + 1;
  const own = widthOf(poles) + fixed.columns;
  const shared = new Triangle(scope, own, own + data.columns * unknowns);
  const scaling = new Triangle(scope, unknowns, unknowns + 1);
  const mean = rowBlock(scope, 1, unknowns + 1);
  const weight = Math.sqrt(dot(data.data, data.data)) / (data.rows / 2) || 1;

  forEachBlock(problem, poles, { spare: data.columns * unknowns + 1 }, (block, first) => {
    for (let j = 0; j < unknowns; j++) {
      const column = columnOf(block, j);
      for (let i = 0; i < column.length; i += 2) mean.data[j * mean.stride] += weight * column[i];
      for (let response = 0; response < data.columns; response++) {
        const values = columnOf(data, response).subarray(first, first + block.rows);
        multiplyComplex(column, values, columnOf(block, own + response * unknowns + j));
      }
    }
    shared.fold(block);
    // From the last response down, so that the column after each is free to be its right-hand side.
    for (let response = data.columns - 1; response >= 0; response--) {
      const rows = submatrix(block, 0, own + response * unknowns, block.rows, unknowns + 1);
      columnOf(rows, unknowns).fill(0);
      scaling.fold(rows);
    }
  });
  // The mean of Re σ is asked to be 1, which rules out σ = 0.
  mean.data[unknowns * mean.stride] = (weight * data.rows) / 2;
  scaling.fold(mean);
  scaling.regularize();
  return scaling.solve(unknowns);
}
