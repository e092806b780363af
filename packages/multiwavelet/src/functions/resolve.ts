import { Scope } from '@offgrid/core-wasm/internal';
import { Accuracy, sizesOf, type Goal } from '../tree/accuracy.js';
import { widthOf } from '../tree/basis.js';
import type { Domain } from '../tree/domain.js';
import { finish } from '../tree/finish.js';
import { notResolved, requireRoom } from '../tree/limits.js';
import { Restriction } from '../tree/restriction.js';
import { blockOf, branch, leavesOf, nodeAt, unionOf, type Tree, type TreeNode } from '../tree/tree.js';
import { Workspace } from '../tree/workspace.js';
import { Sampler, type Peak, type PointFunction } from './sampler.js';
import { seed, type Hint } from './seed.js';

/** The product of some trees and, perhaps, a user's function. */
export interface Product extends Goal {
  readonly domain: Domain;
  readonly order: number;
  readonly maxDepth: number;
  /** For messages. */
  readonly name: string;
  readonly factors: readonly Tree[];
  readonly f?: PointFunction;
  readonly hints?: readonly Hint[];
  readonly report?: (fraction: number) => void;
}

/** With fewer degrees, the last two say little about the error. */
const LEAST_WIDTH = 8;
/** Samples between reports of progress. */
const BATCH = 2 ** 18;
/** A cell has lost a feature if its samples are below this much of one that a coarser cell found in it. */
const LOST = 0.01;

/**
 * Samples a product on ever smaller cells until it is resolved. It samples two degrees more than it keeps, and takes
 * those for the error. That needs a fifth of the samples that the paper's comparison with the children does.
 */
export function resolve(scope: Scope, product: Product): Tree {
  const { domain, order, tolerance, factors } = product;
  using space = new Workspace(domain, Math.max(LEAST_WIDTH, widthOf(order) + 2));
  const refinement = new Refinement(space, product);
  refinement.run();
  const scale = factors.reduce((all, factor) => all * factor.scale, refinement.unit || 1);
  const tree = finish(scope, space, { domain, order, tolerance, scale, root: refinement.root }, product);
  product.report?.(1);
  return tree;
}

class Refinement {
  readonly root: TreeNode;
  /** What the user's values are divided by: a power of two, or 0 until one of them is not 0. */
  unit = 0;
  readonly #space: Workspace;
  readonly #product: Product;
  readonly #factors: Restriction[];
  readonly #sampler: Sampler | undefined;
  readonly #peaks = new Map<TreeNode, Peak>();
  /** Leaves that hold a peak which their own samples miss. */
  readonly #blind = new Set<TreeNode>();
  /** The largest coordinate, in sides of the box. Rounding it is noise in the samples. */
  readonly #remoteness: number;
  readonly #maxDepth: number;
  #samples = 0;

  constructor(space: Workspace, product: Product) {
    const { domain, factors, f, name } = product;
    this.#space = space;
    this.#product = product;
    this.#factors = factors.map((factor) => new Restriction(space, factor));
    this.#sampler = f && new Sampler(space, f, name);
    this.#remoteness = f
      ? Math.max(...domain.sides.map((side, i) => Math.max(-domain.low[i], domain.high[i]) / side))
      : 0;
    this.#maxDepth = Math.min(product.maxDepth, Math.floor(Math.log2(2 ** 50 / this.#remoteness)));
    this.root = unionOf(
      domain,
      factors.map((factor) => factor.root),
    );
    if (f) seed(space, this.root, product.hints ?? [], this.#maxDepth);
  }

  run(): void {
    const [space, { domain, name, tolerance }] = [this.#space, this.#product];
    let leaves = leavesOf(this.root);
    requireRoom(
      space,
      leaves.length,
      leaves.slice(0, 1).filter(({ level }) => level < this.#maxDepth),
      name,
    );
    this.#fill(leaves);
    for (;;) {
      const sizes = sizesOf(domain, leaves);
      const accuracy = new Accuracy(domain, this.#product, sizes);
      const isBlind = (leaf: TreeNode): boolean =>
        this.#blind.has(leaf) && (this.#peaks.get(leaf) as Peak).value > tolerance * sizes.peak * this.unit;
      const open = leaves.filter((leaf) => !accuracy.isResolved(leaf) || !accuracy.isIntegrated(leaf) || isBlind(leaf));
      const parents = this.#withNeighbours(open.filter(({ level }) => level < this.#maxDepth));
      if (parents.length === 0) return this.#requireTolerance(open, sizes.rms);
      requireRoom(space, leaves.length, parents, name);
      this.#fill(parents.flatMap((parent) => branch(domain, parent)));
      for (const parent of parents) this.#handDownPeak(parent);
      leaves = leavesOf(this.root);
    }
  }

  /** Cells at the greatest depth may miss their share, so long as the whole keeps the tolerance. */
  #requireTolerance(open: readonly TreeNode[], rms: number): void {
    const { domain, name, tolerance, maxDepth } = this.#product;
    const error = Math.sqrt(open.reduce((sum, leaf) => sum + domain.share[leaf.level] * leaf.error ** 2, 0));
    // At a singularity the last degrees hold only part of the error.
    if (3 * error <= tolerance * rms) return;
    const wayOut = this.#maxDepth < maxDepth ? 'move the box nearer to 0' : 'raise maxDepth';
    throw notResolved(
      this.#space,
      open,
      name,
      `the greatest depth allowed; smooth it there, loosen the tolerance or ${wayOut}`,
    );
  }

  /** Adds the coarser leaves beside these, since a feature's skirt may reach into one between its samples. */
  #withNeighbours(parents: TreeNode[]): TreeNode[] {
    if (!this.#sampler) return parents;
    const { domain } = this.#space;
    const all = new Set(parents);
    for (const { level, cell } of parents) {
      for (let axis = 0; axis < domain.dimensions; axis++) {
        const beside = cell.with(axis, cell[axis] + (cell[axis] % 2 ? 1 : -1));
        if (beside[axis] < 0 || beside[axis] >= domain.cells[level][axis]) continue;
        const neighbour = nodeAt(domain, this.root, level, beside);
        if (neighbour.level < level) all.add(neighbour);
      }
    }
    return [...all];
  }

  #handDownPeak(parent: TreeNode): void {
    const peak = this.#peaks.get(parent);
    if (!peak || this.#factors.length > 0) return;
    const [{ domain }, level] = [this.#space, parent.level + 1];
    const child = nodeAt(
      domain,
      parent,
      level,
      domain.cells[level].map((cells, axis) => Math.floor(cells * (peak.place[axis] ?? 0))),
    );
    if ((this.#peaks.get(child) as Peak).value >= LOST * peak.value) return;
    this.#peaks.set(child, peak);
    this.#blind.add(child);
  }

  #fill(nodes: readonly TreeNode[]): void {
    const step = Math.ceil(BATCH / this.#space.size);
    for (let first = 0; first < nodes.length; first += step) {
      const batch = nodes.slice(first, first + step);
      this.#interpolate(batch);
      this.#estimateErrors(batch);
      // The total is not known, so the fraction only creeps toward 1.
      this.#samples += batch.length * this.#space.size;
      this.#product.report?.(this.#samples / (this.#samples + 16 * BATCH));
    }
  }

  #interpolate(nodes: readonly TreeNode[]): void {
    const space = this.#space;
    using scope = new Scope();
    const [values, more] = [0, 1].map(() => space.allocate(nodes.length, scope));
    if (this.#sampler) this.#sample(this.#sampler, nodes, values);
    this.#factors.forEach((factor, i) => {
      const isFirst = i === 0 && !this.#sampler;
      space.transform(factor.blocksAt(nodes), isFirst ? values : more, () => space.basis.toValues);
      if (!isFirst) space.multiply(values, more);
    });
    space.transform(values, space.furnish(nodes), () => space.basis.fromValues);
  }

  #sample(sampler: Sampler, nodes: readonly TreeNode[], values: readonly Float64Array[]): void {
    let largest = 0;
    nodes.forEach((node, i) => {
      const peak = sampler.sample(node, values[i]);
      this.#peaks.set(node, peak);
      largest = Math.max(largest, peak.value);
    });
    if (largest > 1e30 * this.unit) this.#changeUnit(2 ** Math.max(-1000, Math.floor(Math.log2(largest)) - 1));
    this.#space.copy(values, values, 1 / (this.unit || 1));
  }

  #changeUnit(unit: number): void {
    const factor = this.unit / unit;
    const done = leavesOf(this.root).filter((leaf) => leaf.block);
    this.#space.copy(done.map(blockOf), done.map(blockOf), factor);
    for (const leaf of done) {
      leaf.norm *= factor;
      leaf.variation *= factor;
      leaf.error *= factor;
    }
    this.unit = unit;
  }

  #estimateErrors(nodes: readonly TreeNode[]): void {
    const space = this.#space;
    const spectra = space.measure(nodes);
    nodes.forEach((node, i) => {
      const tail = Math.sqrt(space.energy(spectra, i, space.width - 2));
      const jitter = Math.min(1e-3, 4 * Number.EPSILON * this.#remoteness * 2 ** node.level);
      node.error = tail > 16 * Number.EPSILON * node.norm + jitter * node.variation ? tail : 0;
    });
  }
}
