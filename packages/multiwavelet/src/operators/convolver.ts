import { kernels, type Scope } from '@offgrid/core-wasm/internal';
import { blockOf, type TreeNode } from '../tree/tree.js';
import { addressesOf, type Workspace } from '../tree/workspace.js';
import { inLines, type Pass } from './band.js';
import type { SeparatedTerm } from './level-tables.js';

/** Blocks in the module, with the squared norms of their fibres and the largest of each block's. */
interface Stage {
  readonly addresses: Uint32Array;
  readonly norms: Float64Array;
  readonly peaks: Float64Array;
}

interface LoadedPass {
  /** For each output that some source reaches, its number in the plan. */
  readonly live: readonly number[];
  readonly span: number;
  readonly neighbours: Int32Array;
  readonly gaps: Uint32Array;
}

/** Applies separated terms to the sources of one level. */
export class Convolver {
  /** By degree, the largest norm of any source's coefficients. */
  readonly spectrum: Float64Array;
  readonly #space: Workspace;
  readonly #scope: Scope;
  readonly #isOdd: boolean;
  readonly #passes: LoadedPass[] = [];
  /** The inputs of each pass. */
  readonly #stages: Stage[];

  /** `sources` are numbered as the first pass's inputs. Those that are absent are 0. */
  constructor(
    scope: Scope,
    space: Workspace,
    passes: readonly Pass[],
    sources: readonly (TreeNode | undefined)[],
    isOdd: boolean,
  ) {
    this.#space = space;
    this.#scope = scope;
    this.#isOdd = isOdd;
    const present = sources.filter((source) => source !== undefined);
    let count = 0;
    let numbers: ArrayLike<number> = sources.map((source) => (source ? count++ : -1));
    passes.forEach((pass, axis) => (numbers = this.#load(pass, axis, numbers)));
    this.#stages = [
      present.map(blockOf),
      ...this.#passes.slice(0, -1).map(({ live }) => space.allocate(live.length, scope)),
    ].map((blocks) => ({
      addresses: addressesOf(scope, blocks),
      norms: scope.allocate(Float64Array, blocks.length * Math.max(space.width, space.size / space.width)),
      peaks: scope.allocate(Float64Array, blocks.length),
    }));
    const spectra = space.measure(present, this.#stages[0].norms, this.#stages[0].peaks);
    const largest = new Float64Array(space.width);
    for (let at = 0; at < spectra.length; at++)
      largest[at % space.width] = Math.max(largest[at % space.width], spectra[at]);
    this.spectrum = largest.map(Math.sqrt);
  }

  /** Adds the terms' convolutions to the targets, without the products whose norms are below a threshold. */
  add(terms: readonly SeparatedTerm[], targets: readonly Float64Array[], threshold: number): void {
    const [space, scope] = [this.#space, this.#scope];
    const last = {
      addresses: addressesOf(
        scope,
        this.#passes[this.#passes.length - 1].live.map((index) => targets[index]),
      ),
      norms: null,
      peaks: null,
    };
    for (const { weight, axes } of terms) {
      const norms = axes.map((table) => scope.copy(Float64Array, table.norms));
      this.#passes.forEach(({ live, ...pass }, axis) => {
        const [from, to] = [this.#stages[axis], this.#stages[axis + 1] ?? last];
        const [matrices, columnNorms] = [axes[axis].matrices, axes[axis].columnNorms].map((table) =>
          scope.copy(Float64Array, table),
        );
        // The weight comes last, so every pass screens the bare products.
        if (axis === axes.length - 1) for (let at = 0; at < matrices.length; at++) matrices[at] *= weight;
        const later = norms.slice(axis + 1);
        const [shape, tasks] = space.tasks(live.length);
        const job = {
          ...shape,
          ...pass,
          inputs: from.addresses,
          inputNorms: from.norms,
          inputPeaks: from.peaks,
          outputs: to.addresses,
          outputNorms: to.norms,
          outputPeaks: to.peaks,
          later,
          laterReach: later.map(({ length }) => length - 1),
          matrices,
          columnNorms,
          matrixNorms: norms[axis],
          threshold: (threshold / weight) ** 2,
          reach: Math.min(pass.span, norms[axis].length - 1),
          isOdd: this.#isOdd,
        };
        kernels.double.convolveAxis(job, tasks);
        scope.free(matrices);
        scope.free(columnNorms);
      });
      for (const array of norms) scope.free(array);
    }
  }

  /** Copies a pass in, without the outputs that no source reaches. Gives their new numbers, as `inputs` has the inputs'. */
  #load({ outputs, span, neighbours, gaps }: Pass, axis: number, inputs: ArrayLike<number>): Int32Array {
    const scope = this.#scope;
    const row = 2 * span + 1;
    const numbers = new Int32Array(outputs.count).fill(-1);
    const loaded = {
      live: [] as number[],
      span,
      neighbours: scope.allocate(Int32Array, neighbours.length),
      gaps: scope.allocate(Uint32Array, gaps.length),
    };
    for (const output of inLines(outputs, axis)) {
      const index = loaded.live.length;
      let isLive = false;
      for (let i = 0; i < row; i++) {
        const input = neighbours[output * row + i];
        if ((loaded.neighbours[index * row + i] = input < 0 ? -1 : inputs[input]) >= 0) isLive = true;
      }
      if (!isLive) continue;
      loaded.gaps[2 * index] = gaps[2 * output];
      loaded.gaps[2 * index + 1] = gaps[2 * output + 1];
      loaded.live.push(output);
      numbers[output] = index;
    }
    this.#passes.push(loaded);
    return numbers;
  }
}
