import { invalidArgument, type Scope } from '@offgrid/core-wasm/internal';
import { Accuracy, sizesOf, type Goal } from './accuracy.js';
import { MOST_DEPTH } from './domain.js';
import { requireRoom } from './limits.js';
import { TreeNode, branch, childrenOf, leavesOf, parentsOf, type Tree } from './tree.js';
import { Workspace, familyOf } from './workspace.js';

/** Turns a working tree, with measured leaves at the workspace's order, into the least one of `draft.order` in `scope`. */
export function finish(scope: Scope, working: Workspace, draft: Tree, goal: Goal): Tree {
  const { domain, root, order } = draft;
  using space = new Workspace(domain, order);
  if (order < working.order) {
    splitForOrder(working, draft, goal);
    space.adopt(leavesOf(root));
  } else {
    for (const leaf of leavesOf(root)) leaf.error = 0;
  }
  prune(space, root, new Accuracy(domain, goal, sizesOf(domain, leavesOf(root))));
  return store(scope, draft);
}

/** Copies a tree's blocks into one array of `scope`, scaled by a power of two so that the largest norm is near 1. */
export function store(scope: Scope, draft: Tree): Tree {
  using space = new Workspace(draft.domain, draft.order);
  const leaves = leavesOf(draft.root);
  space.measure(leaves);
  const { peak } = sizesOf(draft.domain, leaves);
  const unit = 2 ** Math.floor(Math.log2(peak));
  const scale = draft.scale * unit;
  if (!Number.isFinite(scale)) throw invalidArgument('the result overflows a double; scale the function down');
  if (scale === 0) {
    const root = new TreeNode();
    space.furnish([root], scope)[0].fill(0);
    return { ...draft, root, scale };
  }
  space.adopt(leaves, 1 / unit, scope);
  for (const leaf of leaves) leaf.norm /= unit;
  for (const parent of parentsOf(draft.root).flat()) parent.block = undefined;
  return { ...draft, scale };
}

/** Splits leaves until their degrees from the tree's order up may be dropped. Those become their errors. */
function splitForOrder(space: Workspace, { domain, root, order }: Tree, goal: Goal): void {
  let leaves = leavesOf(root);
  const sizes = sizesOf(domain, leaves);
  for (let fresh = leaves; fresh.length > 0;) {
    const spectra = space.measure(fresh);
    fresh.forEach((leaf, i) => (leaf.error = Math.sqrt(space.energy(spectra, i, order))));
    const accuracy = new Accuracy(domain, goal, { ...sizes, count: leaves.length });
    const parents = leaves.filter((leaf) => leaf.level < MOST_DEPTH && !accuracy.isResolved(leaf));
    requireRoom(space, leaves.length, parents, `at order ${order} the result`);
    fresh = parents.flatMap((parent) => branch(domain, parent));
    space.furnish(fresh);
    for (const level of new Set(parents.map((parent) => parent.level))) {
      space.split(level, parents.filter((parent) => parent.level === level).map(familyOf));
    }
    leaves = leavesOf(root);
  }
}

/** Merges families from the bottom up while the error allows. A merge keeps the moments below the order exactly. */
function prune(space: Workspace, root: TreeNode, accuracy: Accuracy): void {
  for (const all of parentsOf(root).toReversed()) {
    const { level } = all[0];
    const allowed = accuracy.allowed(level);
    const inherited = (parent: TreeNode): number =>
      childrenOf(parent).reduce((sum, { error }, _, { length }) => sum + error ** 2 / length, 0);
    const parents = all.filter(
      (parent) => childrenOf(parent).every((child) => !child.children) && inherited(parent) <= allowed ** 2,
    );
    space.furnish(parents);
    const lost = space.merge(level, parents.map(familyOf));
    parents.forEach((parent, i) => {
      parent.error = Math.sqrt(lost[i] + inherited(parent));
      if (parent.error <= allowed) parent.children = undefined;
    });
  }
}
