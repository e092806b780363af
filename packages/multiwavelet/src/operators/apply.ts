import { Scope } from '@offgrid/core-wasm/internal';
import type { Goal } from '../tree/accuracy.js';
import { finish } from '../tree/finish.js';
import { Restriction } from '../tree/restriction.js';
import { childrenOf, type Tree, type TreeNode } from '../tree/tree.js';
import { Workspace } from '../tree/workspace.js';
import { diagonalOf, strengthOf } from './kernel.js';
import type { SeparatedOperator } from './separated-operator.js';
import { Sweep } from './sweep.js';

export interface Application extends Goal {
  /** The result's. */
  readonly order: number;
  readonly report?: (fraction: number) => void;
}

/** A sweep is done again if it took the result for this many times its size. */
const MOST_OVERESTIMATE = 3;

/** The convolution of a tree with an operator's kernel, on a tree of its own. */
export function applyOperator(scope: Scope, operator: SeparatedOperator, f: Tree, application: Application): Tree {
  const { domain, kernel } = operator;
  const { order, tolerance, report } = application;
  using space = new Workspace(domain, operator.widthFor(Math.max(order, f.order)));
  const source = new Restriction(space, f);
  const parents = source.fillParents();
  const least = leastResult(operator, space, source.root, parents);
  let done = 0;
  const onLevel = (level: number): void =>
    report?.((done = Math.max(done, (level + 1) / (Math.max(level, parents.length) + 3))));
  for (let most = Infinity; ;) {
    using blocks = new Scope();
    const sweep = new Sweep(blocks, space, operator, source, application, [Math.min(least, most), most]);
    const rms = sweep.run(onLevel);
    if (most === Infinity && sweep.assumed > MOST_OVERESTIMATE * rms) {
      most = rms;
      continue;
    }
    const tree = finish(
      scope,
      space,
      { domain, order, tolerance, scale: f.scale * kernel.gain, root: sweep.root },
      application,
    );
    report?.(1);
    return tree;
  }
}

/**
 * A low guess at the result's size, for the coarse levels, which cannot yet know it: the detail on each level, times the
 * kernel's Fourier transform at a wavenumber that the level just resolves.
 */
function leastResult(
  { domain, kernel }: SeparatedOperator,
  { width }: Workspace,
  root: TreeNode,
  parents: readonly TreeNode[][],
): number {
  const gainAt = (level: number): number => {
    const wavenumber = (2 * width * diagonalOf(domain)) / Math.min(...domain.steps(level));
    if (kernel.isOdd) return 0.1;
    const gains = kernel.terms.map(
      (term) =>
        Math.sign(term.weight) * strengthOf(domain, term, false) * Math.exp(-(wavenumber ** 2) / (4 * term.exponent)),
    );
    return Math.abs(gains.reduce((a, b) => a + b, 0));
  };
  const detailOf = (nodes: readonly TreeNode[]): number =>
    nodes.reduce((sum, { level, error }) => sum + domain.share[level] * error ** 2, 0);
  const squares = parents.map(
    (nodes, level) => gainAt(level + 1) ** 2 * Math.max(0, detailOf(nodes) - detailOf(nodes.flatMap(childrenOf))),
  );
  return Math.sqrt(squares.reduce((a, b) => a + b, gainAt(0) ** 2 * Math.max(0, root.norm ** 2 - root.error ** 2)));
}
