import { blockOf, branch, childToward, childrenOf, copyNodes, parentsOf, type Tree, type TreeNode } from './tree.js';
import { familyOf, type Workspace } from './workspace.js';

/** How far above its norm a polynomial may rise in a corner of its cell. */
const PEAK = 30;

/** A function's coefficients on any cell, at a workspace's order: the paper's redundant tree, extended on demand. */
export class Restriction {
  readonly root: TreeNode;
  readonly #space: Workspace;
  /** By level: the nodes that were asked for and have no block yet, under their parents. */
  #waiting: Map<TreeNode, Set<TreeNode>>[] = [];

  constructor(space: Workspace, tree: Tree) {
    this.#space = space;
    this.root = copyNodes(tree.root);
  }

  /** Gives the nodes above the leaves their blocks. A node's `error` is then all the detail below it. */
  fillParents(): TreeNode[][] {
    const levels = parentsOf(this.root);
    for (const parents of levels.toReversed()) {
      this.#space.furnish(parents);
      const lost = this.#space.merge(parents[0].level, parents.map(familyOf));
      parents.forEach((parent, i) => {
        const children = childrenOf(parent);
        parent.error = Math.sqrt(lost[i] + children.reduce((sum, { error }) => sum + error ** 2, 0) / children.length);
        parent.norm = Math.sqrt(children.reduce((sum, { norm }) => sum + norm ** 2, 0) / children.length);
      });
    }
    return levels;
  }

  /** The node of a cell, whose block is ready after `fill`. None where the function is no more than `negligible`. */
  request(level: number, cell: ArrayLike<number>, negligible: number = -1): TreeNode | undefined {
    const { domain } = this.#space;
    for (let node = this.root, isBelowBlock = false; ;) {
      if (node.block) isBelowBlock = true;
      if (node.block && boundOn(node, level) <= negligible) return undefined;
      if (node.level === level) return node;
      if (!node.children) branch(domain, node);
      const child = childToward(domain, node, level, cell);
      if (isBelowBlock && !child.block) {
        const families = (this.#waiting[node.level] ??= new Map());
        families.set(node, (families.get(node) ?? new Set()).add(child));
      }
      node = child;
    }
  }

  /** Computes what was requested. `nodes` get blocks of the workspace's order even if they are the tree's own leaves. */
  fill(nodes: readonly TreeNode[]): void {
    const space = this.#space;
    const widen = (some: readonly TreeNode[]): void =>
      space.adopt(some.filter((node) => blockOf(node).length !== space.size));
    this.#waiting.forEach((families, level) => {
      widen([...families.keys()]);
      const children = [...families.values()].flatMap((wanted) => [...wanted]);
      space.furnish(children);
      space.split(
        level,
        Array.from(families, ([parent, wanted]) => [
          blockOf(parent),
          (parent.children as TreeNode[]).map((child) => (wanted.has(child) ? child.block : undefined)),
        ]),
      );
      for (const [parent, wanted] of families) for (const child of wanted) child.norm = Math.sqrt(8) * parent.norm;
    });
    this.#waiting = [];
    widen(nodes);
  }

  /** The blocks on cells that are not above the tree's leaves. */
  blocksAt(cells: readonly TreeNode[]): Float64Array[] {
    const nodes = cells.map(({ level, cell }) => this.request(level, cell) as TreeNode);
    this.fill(nodes);
    return nodes.map(blockOf);
  }
}

/** The most that the function's norm can be on a cell of some level within a node, with all the detail below it. */
function boundOn({ level, norm, error }: TreeNode, cellLevel: number): number {
  if (level === cellLevel) return Math.hypot(norm, error);
  return error === 0 ? PEAK * norm : Infinity;
}
