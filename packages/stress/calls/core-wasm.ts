import { fft, ifft } from '@offgrid/core-wasm';
import * as core from '@offgrid/core-wasm/internal';
import type { Call, Calls, Draw } from './draw.js';

type MakeMatrix = (rows: number, columns: number) => core.Matrix;

/** A call on real or complex matrices, whose arrays are copied out before they are freed. */
function dense(use: (scope: core.Scope, matrix: MakeMatrix, m: number, n: number) => Float64Array[]): Call {
  return (draw: Draw) => {
    using scope = new core.Scope();
    const isComplex = draw.pick(false, true);
    const matrix: MakeMatrix = (rows, columns) => {
      const data = scope.copy(Float64Array, draw.vector(rows * columns * core.entryWidth({ isComplex })));
      return core.asMatrix(data, rows, columns, isComplex);
    };
    return use(scope, matrix, draw.size(1, 41), draw.size(1, 41)).map((array) => array.slice());
  };
}

export const coreWasm: Calls = {
  quick: {
    'fft of a line': (draw) => ifft(fft(draw.array([draw.size(1, 5000)]))),
    'fft of a block': (draw) => fft(draw.array([draw.size(1, 9), draw.size(1, 35), draw.size(1, 35)])),
    'fft along one axis': (draw) =>
      fft(draw.array([draw.size(1, 130), draw.size(1, 130)]), { axes: [draw.pick(0, 1)] }),
    'matrix product': dense((_, matrix, m, n) => {
      const product = matrix(m, m + 2);
      core.multiplyMatrices(matrix(m, n), matrix(n, m + 2), product);
      return [product.data];
    }),
    'LU and Cholesky': dense((scope, matrix, m, n) => {
      const [b, unit] = [matrix(m, n), core.identityMatrix(scope, m, m, matrix(1, 1).isComplex)];
      const factors = core.factorLu(scope, matrix(m, m));
      if (factors) core.solveLu(factors, b);
      if (core.factorCholesky(unit)) core.solveTriangular(unit, 'lower', b);
      return [b.data];
    }),
    'QR and least squares': dense((scope, matrix, m, n) => [
      core.formQ(scope, core.factorQr(scope, matrix(m, n))).data,
      core.solveLeastSquares(scope, matrix(m, n), matrix(m, 1)).solution.data.subarray(0, n),
    ]),
    SVD: dense((scope, matrix, m, n) => [core.svd(scope, matrix(m, n)).values]),
    eigenvalues: dense((scope, matrix, m) => [
      core.eigenvectors(scope, matrix(m, m)).values,
      core.hermitianEigenvalues(scope, matrix(m, m), true),
      core.generalizedEigenvalues(scope, matrix(m, m), matrix(m, m)).numerators,
    ]),
    "the benchmarks' peak rate": () => {
      using scope = new core.Scope();
      const values = scope.allocate(Float64Array, 64).fill(1);
      core.kernels.double.peakArithmetic({ values, rounds: 3 }, 1);
      return values.slice();
    },
  },
  slow: {
    'fft of a line too long for the cache': (draw) => fft(draw.array([draw.inTurn(3 ** 11, 2 * 5 ** 7)])),
    'fft of a long prime line': (draw) => fft(draw.array([40_009])),
  },
};
