import { OffgridError } from '@offgrid/core-wasm';
import type { TreeNode } from './tree.js';
import type { Workspace } from './workspace.js';

/** A tree's limits: half a gigabyte in the module, and about as much in nodes. */
const MOST_NUMBERS = 2 ** 26;
const MOST_LEAVES = 2 ** 19;

/** Refuses to go on, before the work is done, where splitting `parents` would make a tree too large. */
export function requireRoom(space: Workspace, leaves: number, parents: readonly TreeNode[], what: string): void {
  const { share } = space.domain;
  const count = parents.reduce((sum, { level }) => sum + share[level] / share[level + 1] - 1, leaves);
  const most = Math.min(MOST_LEAVES, Math.floor(MOST_NUMBERS / space.size));
  if (count > most) {
    throw notResolved(
      space,
      parents,
      what,
      `and more than ${most} boxes are needed; loosen the tolerance or raise the order, and check for noise and jumps`,
    );
  }
}

/** Names the depth and the place of the worst of these cells. */
export function notResolved(
  { domain }: Workspace,
  nodes: readonly TreeNode[],
  what: string,
  rest: string,
): OffgridError {
  const weight = ({ level, error }: TreeNode): number => domain.share[level] * error * error;
  const worst = nodes.reduce((a, b) => (weight(b) > weight(a) ? b : a));
  const place = domain.boxOf(worst).map(([low, high]) => Number(((low + high) / 2).toPrecision(10)));
  return new OffgridError(
    'not-converged',
    `${what} is not resolved at depth ${worst.level} near (${place.join(', ')}), ${rest}`,
  );
}
