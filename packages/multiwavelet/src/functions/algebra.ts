import type { Scope } from '@offgrid/core-wasm/internal';
import { sizesOf, type Goal } from '../tree/accuracy.js';
import { finish, store } from '../tree/finish.js';
import { Restriction } from '../tree/restriction.js';
import { blockOf, copyNodes, leavesOf, unionOf, type Tree } from '../tree/tree.js';
import { Workspace } from '../tree/workspace.js';

/** Σ weights[i] trees[i], exactly, on the union of their cells. */
export function linearCombination(scope: Scope, trees: readonly Tree[], weights: readonly number[]): Tree {
  const { domain } = trees[0];
  const order = Math.max(...trees.map((tree) => tree.order));
  using space = new Workspace(domain, order);
  const root = unionOf(
    domain,
    trees.map((tree) => tree.root),
  );
  const leaves = leavesOf(root);
  const sums = space.furnish(leaves);
  const scale = Math.max(...trees.map((tree, i) => Math.abs(weights[i] * tree.scale)));
  trees.forEach((tree, i) => {
    using own = new Workspace(domain, order);
    space.copy(new Restriction(own, tree).blocksAt(leaves), sums, (weights[i] * tree.scale) / (scale || 1), i > 0);
  });
  return store(scope, { domain, order, tolerance: Math.min(...trees.map((tree) => tree.tolerance)), scale, root });
}

export function innerProduct(a: Tree, b: Tree): number {
  const { domain } = a;
  using space = new Workspace(domain, Math.max(a.order, b.order));
  const leaves = leavesOf(unionOf(domain, [a.root, b.root]));
  const [first, second] = [a, b].map((tree) => new Restriction(space, tree).blocksAt(leaves));
  const sums = space.scope.allocate(Float64Array, leaves.length);
  space.multiply(first, second, sums);
  const mean = leaves.reduce((sum, { level }, i) => sum + domain.share[level] * sums[i], 0);
  const side = Math.sqrt(domain.volume);
  return mean * (a.scale * side) * (b.scale * side);
}

export function normOf({ domain, root, scale }: Tree): number {
  return sizesOf(domain, leavesOf(root)).rms * Math.sqrt(domain.volume) * scale;
}

export function integralOf({ domain, root, scale }: Tree): number {
  return (
    leavesOf(root).reduce((sum, leaf) => sum + domain.share[leaf.level] * blockOf(leaf)[0], 0) * domain.volume * scale
  );
}

/** The derivative of each leaf's polynomial. */
export function derivativeOf(scope: Scope, tree: Tree, axis: number): Tree {
  const { domain } = tree;
  using space = new Workspace(domain, tree.order);
  const root = copyNodes(tree.root);
  const leaves = leavesOf(root);
  const sources = leaves.map(blockOf);
  const blocks = space.transform(sources, space.furnish(leaves), (along) =>
    along === axis ? space.basis.derivative : space.basis.identity,
  );
  space.copy(
    blocks,
    blocks,
    leaves.map(({ level }) => domain.cells[level][axis]),
  );
  return store(scope, { ...tree, root, scale: tree.scale / domain.sides[axis] });
}

export function truncated(scope: Scope, tree: Tree, goal: Goal): Tree {
  using space = new Workspace(tree.domain, tree.order);
  return finish(
    scope,
    space,
    { ...tree, tolerance: Math.max(tree.tolerance, goal.tolerance), root: copyNodes(tree.root) },
    goal,
  );
}
