import type { Domain } from './domain.js';

/** One cell of a tree. Its sizes are root mean squares over the cell, in units of the tree's scale. */
export class TreeNode {
  readonly level: number;
  /** Its index along each of three axes. */
  readonly cell: readonly number[];
  /** By a bit for each axis, set in the upper half. An axis that is not halved leaves holes. */
  children: (TreeNode | undefined)[] | undefined = undefined;
  /** Coefficients in the module, of Legendre polynomials whose mean square on the cell is 1. */
  block: Float64Array | undefined = undefined;
  norm = 0;
  /** The norm without the mean. */
  variation = 0;
  /** What the block lacks. */
  error = 0;

  constructor(level: number = 0, cell: readonly number[] = [0, 0, 0]) {
    this.level = level;
    this.cell = cell;
  }
}

/** A function: `scale` times the polynomials on the leaves. The scale keeps their squares in range. */
export interface Tree {
  readonly domain: Domain;
  readonly order: number;
  readonly tolerance: number;
  readonly scale: number;
  readonly root: TreeNode;
}

export const blockOf = (node: TreeNode): Float64Array => node.block as Float64Array;

export const childrenOf = (node: TreeNode): TreeNode[] => node.children?.filter((child) => child !== undefined) ?? [];

/** Gives a leaf children, without blocks. */
export function branch(domain: Domain, node: TreeNode): TreeNode[] {
  const halved = domain.halved[node.level];
  const [x, y, z] = node.cell;
  node.children = [];
  for (let bits = 0; bits <= halved; bits++) {
    const cell = [
      halved & 1 ? 2 * x + (bits & 1) : x,
      halved & 2 ? 2 * y + ((bits >> 1) & 1) : y,
      halved & 4 ? 2 * z + (bits >> 2) : z,
    ];
    node.children.push(bits & ~halved ? undefined : new TreeNode(node.level + 1, cell));
  }
  return childrenOf(node);
}

/** The child of `node` that holds a cell of a deeper level. */
export function childToward(domain: Domain, node: TreeNode, level: number, cell: ArrayLike<number>): TreeNode {
  const [fine, coarse, halved] = [domain.cells[level], domain.cells[node.level], domain.halved[node.level]];
  let bits = 0;
  for (let axis = 0; axis < 3; axis++) {
    if (cell[axis] * coarse[axis] >= (node.cell[axis] + 0.5) * fine[axis]) bits |= 1 << axis;
  }
  return (node.children as TreeNode[])[bits & halved];
}

/** The node of a cell, or the leaf that holds it. */
export function nodeAt(domain: Domain, root: TreeNode, level: number, cell: ArrayLike<number>): TreeNode {
  let node = root;
  while (node.children && node.level < level) node = childToward(domain, node, level, cell);
  return node;
}

export function leavesOf(node: TreeNode, leaves: TreeNode[] = []): TreeNode[] {
  if (!node.children) leaves.push(node);
  else for (const child of node.children) if (child) leavesOf(child, leaves);
  return leaves;
}

/** The nodes that have children, level by level. */
export function parentsOf(root: TreeNode): TreeNode[][] {
  const levels = [];
  for (
    let nodes = [root];
    (nodes = nodes.filter((node) => node.children)).length > 0;
    nodes = nodes.flatMap(childrenOf)
  ) {
    levels.push(nodes);
  }
  return levels;
}

/** New nodes on the same blocks. */
export function copyNodes(node: TreeNode): TreeNode {
  const copy = new TreeNode(node.level, node.cell);
  copy.children = node.children?.map((child) => child && copyNodes(child));
  copy.block = node.block;
  copy.norm = node.norm;
  return copy;
}

/** The coarsest tree that is as fine as each of these, without blocks. */
export function unionOf(domain: Domain, roots: readonly TreeNode[], node: TreeNode = new TreeNode()): TreeNode {
  const deeper = roots.filter((root) => root.children).map(childrenOf);
  if (deeper.length === 0) return node;
  branch(domain, node).forEach((child, i) =>
    unionOf(
      domain,
      deeper.map((children) => children[i]),
      child,
    ),
  );
  return node;
}

export function depthOf(leaves: readonly TreeNode[]): number {
  return leaves.reduce((depth, leaf) => Math.max(depth, leaf.level), 0);
}
