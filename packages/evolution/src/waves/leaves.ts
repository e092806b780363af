// Each element's interior is diagonalised once, and then serves every shift.
import { Scope, asMatrix, multiplyMatrices, svd, type Jobs, type Progress } from '@offgrid/core-wasm/internal';
import { differentiation, lobattoRule } from '../lagrange.js';
import { matrixOf, solverOrder } from './element.js';
import type { Mesh } from './mesh.js';

export type Leaves = Jobs['waveFactor']['leaves'] & {
  /** For each leaf, the interior's eigenvectors, orthonormal in its mass. */
  readonly vectors: Float64Array;
  readonly places: Uint32Array;
};

/** The interior's size, made even. */
export function modesOf(order: number): number {
  return (order - 2) ** 2 + (order % 2);
}

/** `density` multiplies the mass. It is a field, or a number, and then one leaf stands for all. */
export function buildLeaves(scope: Scope, mesh: Mesh, density: number | Float64Array, progress: Progress): Leaves {
  const { order, elements } = mesh;
  const { nodes, weights } = lobattoRule(order);
  const d = differentiation(nodes);
  const line = matrixOf(order, order, (i, j) => weights.reduce((sum, w, k) => sum + w * d[k][i] * d[k][j], 0));
  const stiffnessOf = (rows: number[][], columns: number[][]): Float64Array =>
    matrixOf(rows.length, columns.length, (row, column) => {
      const [i, j, k, l] = [rows[row][0], rows[row][1], columns[column][0], columns[column][1]];
      return (j === l ? line[i + order * k] * weights[j] : 0) + (i === k ? line[j + order * l] * weights[i] : 0);
    });

  const { interior, rim } = solverOrder(order);
  const [inside, modes, edges] = [interior.length, modesOf(order), rim.length - 4];
  const isUniform = typeof density === 'number';
  const count = isUniform ? 1 : elements ** 2;
  const leaves = {
    modes,
    edges,
    stride: isUniform ? 0 : 1,
    eigenvalues: scope.allocate(Float64Array, count * modes).fill(1),
    vectors: scope.allocate(Float64Array, count * inside * modes).fill(0),
    coupling: scope.allocate(Float64Array, count * edges * modes),
    masses: scope.allocate(Float64Array, count * rim.length),
    stiffness: scope.copy(Float64Array, stiffnessOf(rim, rim)),
    places: scope.copy(
      Uint32Array,
      [...interior, ...rim].map(([i, j]) => i + order * j),
    ),
  };

  using scratch = new Scope();
  const toEdges = asMatrix(
    scratch.copy(Float64Array, stiffnessOf(rim.slice(0, edges), interior)),
    edges,
    inside,
    false,
  );
  const within = isUniform ? new Float64Array() : stiffnessOf(interior, interior);
  for (let leaf = 0; leaf < count; leaf++) {
    const massAt = ([i, j]: number[]): number =>
      ((isUniform ? density : density[(leaf * order + j) * order + i]) * weights[i] * weights[j]) / elements ** 2;
    const values = leaves.eigenvalues.subarray(leaf * modes);
    const vectors = leaves.vectors.subarray(leaf * inside * modes);
    if (isUniform) diagonalizeByAxes(line, weights, density / elements ** 2, values, vectors);
    else diagonalize(within, interior.map(massAt), values, vectors);
    leaves.masses.set(rim.map(massAt), leaf * rim.length);
    const coupling = asMatrix(leaves.coupling.subarray(leaf * edges * modes), edges, modes, false);
    multiplyMatrices(toEdges, asMatrix(vectors, inside, modes, false), coupling);
    progress((leaf + 1) / count);
  }
  return leaves;
}

/** Solves K v = λ M v for a diagonal M, with vᵀ M v = 1. */
function diagonalize(
  stiffness: Float64Array,
  masses: readonly number[],
  values: Float64Array,
  vectors: Float64Array,
): void {
  using scope = new Scope();
  const n = masses.length;
  const scales = masses.map((mass) => 1 / Math.sqrt(mass));
  const scaleRows = (source: Float64Array, target: Float64Array, scalesColumns: boolean): void => {
    for (let j = 0; j < n; j++) {
      const factor = scalesColumns ? scales[j] : 1;
      for (let i = 0; i < n; i++) target[i + n * j] = source[i + n * j] * scales[i] * factor;
    }
  };
  const a = asMatrix(scope.allocate(Float64Array, n * n), n, n, false);
  scaleRows(stiffness, a.data, true);
  // The matrix is positive definite, so this is its eigendecomposition, and by divide and conquer.
  const found = svd(scope, a, 'left');
  values.set(found.values);
  scaleRows(found.u.data, vectors, false);
}

/** With a uniform density, each eigenvector is a product of one along x and one along y. */
function diagonalizeByAxes(
  line: Float64Array,
  weights: readonly number[],
  density: number,
  values: Float64Array,
  vectors: Float64Array,
): void {
  const n = weights.length - 2;
  const [lineValues, lineVectors] = [new Float64Array(n), new Float64Array(n * n)];
  const inner = matrixOf(n, n, (i, j) => line[i + 1 + (n + 2) * (j + 1)]);
  diagonalize(inner, weights.slice(1, -1), lineValues, lineVectors);
  for (let mode = 0, at = 0; mode < n * n; mode++) {
    const [a, b] = [mode % n, Math.floor(mode / n)];
    values[mode] = (lineValues[a] + lineValues[b]) / density;
    for (let j = 0; j < n; j++) {
      const alongY = lineVectors[j + n * b] / Math.sqrt(density);
      for (let i = 0; i < n; i++) vectors[at++] = lineVectors[i + n * a] * alongY;
    }
  }
}
