import type { Complex } from '@offgrid/core-wasm';
import { Scope, kernels, threadCount, type Progress } from '@offgrid/core-wasm/internal';
import { complexVector } from '@offgrid/rational/internal';
import { BOX_LENGTH, FRONT_LENGTH, dissect } from './dissection.js';
import { buildLeaves, modesOf, type Leaves } from './leaves.js';
import type { Mesh } from './mesh.js';
import { factorSize, type Shape } from './shapes.js';

/** As in native/waves: the columns of a block of the factorisation, and the shifts in a chunk of a solve. */
const [BLOCK, CHUNK] = [48, 32];

/** The bytes that a `Helmholtz` with this many shifts keeps, with those of one solve. */
export function helmholtzBytes(
  root: Shape,
  elements: number,
  order: number,
  isUniform: boolean,
  shifts: number,
): number {
  const leaves = (isUniform ? 1 : elements ** 2) * modesOf(order) * order ** 2;
  const rims = 2 * elements ** 2 * 4 * order;
  return 8 * leaves + 16 * shifts * (factorSize(root, isUniform) + rims);
}

/**
 * Direct solvers for −Δx + s ρ x = b on a mesh, one for each of several complex s, by nested dissection as in
 * Martinsson (2013). The equation is in weak form, so its matrix is symmetric and half of each factor is kept.
 */
export class Helmholtz {
  readonly #mesh: Mesh;
  readonly #shifts: readonly Complex[];
  readonly #leaves: Leaves;
  readonly #tree;

  constructor(
    scope: Scope,
    mesh: Mesh,
    root: Shape,
    density: number | Float64Array,
    shifts: readonly Complex[],
    progress: Progress,
  ) {
    const isUniform = typeof density === 'number';
    const leafShare = isUniform ? 0 : 0.25;
    const size = factorSize(root, isUniform);
    const factors = scope.allocate(Float64Array, 2 * size * shifts.length);
    const leaves = buildLeaves(scope, mesh, density, (fraction) => progress(leafShare * fraction));
    const layout = dissect(root, mesh.elements, mesh.order, isUniform);
    [this.#mesh, this.#shifts, this.#leaves] = [mesh, shifts, leaves];
    this.#tree = {
      boxes: scope.copy(Uint32Array, layout.boxes),
      nodes: scope.copy(Uint32Array, layout.nodes),
      rimNodes: scope.copy(Uint32Array, layout.rimNodes),
      boxCount: layout.boxes.length / BOX_LENGTH,
      nodeCount: layout.nodeCount,
      factors,
      factorSize: size,
      workSize: layout.nodeCount + layout.largestFront,
    };

    using scratch = new Scope();
    const workSize = layout.frontSpace + Math.max(BLOCK * layout.largestFront, leaves.edges * leaves.modes);
    const job = {
      leaves,
      fronts: scratch.copy(Uint32Array, layout.fronts),
      maps: scratch.copy(Uint32Array, layout.maps),
      frontCount: layout.fronts.length / FRONT_LENGTH,
      work: scratch.allocate(Float64Array, 2 * workSize * threadCount()),
      factorSize: size,
      workSize,
      spare: layout.frontSpace,
    };
    const all = scratch.copy(Float64Array, complexVector(shifts).data);
    for (let first = 0, batch = 4 * threadCount(); first < shifts.length; first += batch) {
      const count = Math.min(batch, shifts.length - first);
      kernels.double.waveFactor(
        { ...job, shifts: all.subarray(2 * first), factors: factors.subarray(2 * size * first) },
        count,
      );
      progress(leafShare + ((1 - leafShare) * (first + count)) / shifts.length);
    }
  }

  /**
   * Solves `sides` times in a row with each shift, and gives the fields Re Σⱼ weights[k][j] xⱼ. The right side of
   * solve j is Σₖ mixture[k][j] loads[k], of two or three loads. A load holds each element's own integrals.
   */
  solve(
    scope: Scope,
    sides: number,
    loads: Float64Array,
    mixture: readonly Complex[][],
    weights: readonly Complex[][],
  ): Float64Array {
    using scratch = new Scope();
    const { order, size } = this.#mesh;
    const leaves = this.#leaves;
    const [elements, rim, count] = [this.#mesh.elements ** 2, leaves.edges + 4, sides * this.#shifts.length];
    const hold = (numbers: readonly Complex[]): Float64Array => scratch.copy(Float64Array, complexVector(numbers).data);
    const room = (fields: number): Float64Array =>
      scratch.allocate(Float64Array, fields * elements * (leaves.modes + rim));
    const results = scope.allocate(Float64Array, weights.length * size);
    const job = {
      leaves,
      elements,
      count,
      loadCount: mixture.length,
      sumCount: weights.length,
      shifts: hold(this.#shifts.flatMap((shift) => Array(sides).fill(shift))),
      mixture: hold(mixture.flat()),
      // Re(w x) is the real dot product of x with the conjugate of w.
      weights: hold(weights.flat().map(({ re, im }) => ({ re, im: -im }))),
      loads: room(mixture.length),
      sums: room(weights.length),
      rims: scratch.allocate(Float64Array, 2 * elements * rim * count),
      work: scratch.allocate(Float64Array, 2 * CHUNK * leaves.modes * threadCount()),
    };
    const basis = { ...leaves, elements, order };
    const work = scratch.allocate(Float64Array, 2 * this.#tree.workSize * threadCount());
    kernels.double.waveModes(
      { ...basis, fields: loads, coefficients: job.loads, count: job.loadCount, toModes: true },
      elements,
    );
    kernels.double.waveCondense(job, elements);
    kernels.double.waveTree({ ...this.#tree, elements, rim, count, sides, rims: job.rims, work }, count);
    kernels.double.waveExpand(job, elements);
    kernels.double.waveModes(
      { ...basis, fields: results, coefficients: job.sums, count: job.sumCount, toModes: false },
      elements,
    );
    return results;
  }
}
