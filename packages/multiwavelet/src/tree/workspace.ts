import { Scope, kernels, threadCount } from '@offgrid/core-wasm/internal';
import { basisOf, widthOf, type Basis } from './basis.js';
import type { Domain } from './domain.js';
import { blockOf, type TreeNode } from './tree.js';

type Blocks = readonly Float64Array[];

/** A parent's block, and those of its children by their number. */
export type Family = readonly [parent: Float64Array, children: readonly (Float64Array | undefined)[]];

/** Coefficients in a task, which makes it about a tenth of a millisecond. */
const TASK_SIZE = 2 ** 14;

export function addressesOf(scope: Scope, blocks: Blocks): Uint32Array {
  const addresses = scope.allocate(Uint32Array, blocks.length);
  for (let i = 0; i < blocks.length; i++) addresses[i] = blocks[i].byteOffset;
  return addresses;
}

/** The kernels on lists of blocks of one order, and the memory of one call. */
export class Workspace implements Disposable {
  readonly domain: Domain;
  readonly order: number;
  readonly width: number;
  /** The numbers in a block. */
  readonly size: number;
  readonly basis: Basis;
  readonly scope = new Scope();

  constructor(domain: Domain, order: number) {
    this.domain = domain;
    this.order = order;
    this.width = widthOf(order);
    this.size = this.width ** domain.dimensions;
    this.basis = basisOf(order);
  }

  allocate(count: number, scope: Scope = this.scope): Float64Array[] {
    const all = scope.allocate(Float64Array, count * this.size);
    return Array.from({ length: count }, (_, i) => all.subarray(i * this.size, (i + 1) * this.size));
  }

  /** Gives each node a new block. */
  furnish(nodes: readonly TreeNode[], scope: Scope = this.scope): Float64Array[] {
    return this.allocate(nodes.length, scope).map((block, i) => (nodes[i].block = block));
  }

  /** The fields that every job has, and the count of its tasks. */
  tasks(count: number): [{ count: number; chunk: number; width: number; dimensions: number }, number] {
    const chunk = Math.ceil(TASK_SIZE / this.size);
    return [{ count, chunk, width: this.width, dimensions: this.domain.dimensions }, Math.ceil(count / chunk)];
  }

  /** Sets each target, or adds to it, a multiple of a source of any order. */
  copy(sources: Blocks, targets: Blocks, factors: number | readonly number[] = 1, adds: boolean = false): Blocks {
    using scope = new Scope();
    const [shape, tasks] = this.tasks(sources.length);
    const job = {
      ...shape,
      sources: addressesOf(scope, sources),
      targets: addressesOf(scope, targets),
      widths: scope.copy(
        Uint8Array,
        sources.map((source) => this.#widthOf(source)),
      ),
      factors:
        typeof factors === 'number'
          ? scope.allocate(Float64Array, sources.length).fill(factors)
          : scope.copy(Float64Array, factors),
      scratch: this.#scratch(scope, 1),
      adds,
      dropsLast: this.order < this.width,
    };
    kernels.double.copyBlocks(job, tasks);
    return targets;
  }

  /** Moves these nodes to new blocks of this order. */
  adopt(nodes: readonly TreeNode[], factor: number = 1, scope: Scope = this.scope): void {
    const sources = nodes.map(blockOf);
    this.copy(sources, this.furnish(nodes, scope), factor);
  }

  /** Applies one matrix along each axis. */
  transform(sources: Blocks, targets: Blocks, matrixFor: (axis: number) => Float64Array): Blocks {
    this.#spread(
      sources.map((source, i) => [source, [targets[i]]]),
      matrixFor,
    );
    return targets;
  }

  /** Writes each parent's polynomial on those of its children that have a block. */
  split(level: number, families: readonly Family[]): void {
    const { toLower, identity } = this.basis;
    this.#spread(families, (axis) => (this.domain.halved[level] & (1 << axis) ? toLower : identity));
  }

  /** Projects children, of this order or less, on their parents. Gives the mean square that each parent lacks. */
  merge(level: number, families: readonly Family[]): Float64Array {
    using scope = new Scope();
    const widths = scope.allocate(Uint8Array, 9 * families.length);
    families.forEach(([, children], i) =>
      children.forEach((child, bits) => (widths[9 * i + 1 + bits] = child ? this.#widthOf(child) : 0)),
    );
    const [smooth, detail, identity] = (['smooth', 'detail', 'identity'] as const).map((name) =>
      scope.copy(Float64Array, this.basis[name]),
    );
    const lost = scope.allocate(Float64Array, families.length);
    const [shape, tasks] = this.tasks(families.length);
    const job = { ...shape, families: listFamilies(scope, families), widths, smooth, detail, identity, lost };
    kernels.double.mergeBoxes({ ...job, scratch: this.#scratch(scope, 7), halved: this.domain.halved[level] }, tasks);
    return lost.slice();
  }

  /**
   * Sets the nodes' norms. Gives, for each node and degree, the squares of its coefficients of that degree, summed over
   * the axes. `norms` and `peaks` take what a convolution screens by.
   */
  measure(
    nodes: readonly TreeNode[],
    norms: Float64Array | null = null,
    peaks: Float64Array | null = null,
  ): Float64Array {
    using scope = new Scope();
    const { width } = this;
    const spectra = scope.allocate(Float64Array, nodes.length * width);
    const [shape, tasks] = this.tasks(nodes.length);
    kernels.double.measureBlocks(
      { ...shape, blocks: addressesOf(scope, nodes.map(blockOf)), spectra, norms, peaks },
      tasks,
    );
    nodes.forEach((node, i) => {
      const varying = this.energy(spectra, i, 1);
      node.norm = Math.sqrt((spectra[i * width] + varying) / shape.dimensions);
      node.variation = Math.sqrt(varying);
    });
    return spectra.slice();
  }

  /** The sum of one of `measure`'s spectra over a range of degrees. */
  energy(spectra: Float64Array, index: number, from: number, to: number = this.width): number {
    let sum = 0;
    for (let k = from; k < to; k++) sum += spectra[index * this.width + k];
    return sum;
  }

  /** Multiplies the first blocks by the second, number by number. With `sums` it only adds up each block's products. */
  multiply(firsts: Blocks, seconds: Blocks, sums: Float64Array | null = null): void {
    using scope = new Scope();
    const [shape, tasks] = this.tasks(firsts.length);
    const job = { ...shape, firsts: addressesOf(scope, firsts), seconds: addressesOf(scope, seconds), sums };
    kernels.double.multiplyBlocks({ ...job, size: this.size }, tasks);
  }

  [Symbol.dispose](): void {
    this.scope.dispose();
  }

  #spread(families: readonly Family[], lowerFor: (axis: number) => Float64Array): void {
    using scope = new Scope();
    const lower = this.domain.sides.map((_, axis) => scope.copy(Float64Array, lowerFor(axis)));
    const upper = scope.copy(Float64Array, this.basis.toUpper);
    const [shape, tasks] = this.tasks(families.length);
    const job = { ...shape, families: listFamilies(scope, families), lower, upper: lower.map(() => upper) };
    kernels.double.splitBoxes({ ...job, scratch: this.#scratch(scope, 2) }, tasks);
  }

  #widthOf({ length }: Float64Array): number {
    return length === this.size ? this.width : Math.round(length ** (1 / this.domain.dimensions));
  }

  #scratch(scope: Scope, blocks: number): Float64Array {
    return scope.allocate(Float64Array, blocks * threadCount() * this.size);
  }
}

export const familyOf = (node: TreeNode): Family => [blockOf(node), node.children?.map((child) => child?.block) ?? []];

function listFamilies(scope: Scope, families: readonly Family[]): Uint32Array {
  const list = scope.allocate(Uint32Array, 9 * families.length).fill(0);
  families.forEach(([parent, children], i) => {
    list[9 * i] = parent.byteOffset;
    children.forEach((child, bits) => (list[9 * i + 1 + bits] = child?.byteOffset ?? 0));
  });
  return list;
}
