import { checkOptions, invalidArgument, quote, readNumber, readPositive } from '@offgrid/core-wasm/internal';
import type { Domain } from '../tree/domain.js';
import { branch, childrenOf, type TreeNode } from '../tree/tree.js';
import type { Workspace } from '../tree/workspace.js';

/** A feature that the first samples might miss. */
export interface Hint {
  at: ArrayLike<number>;
  /** About how wide it is, as the w of exp(−r²/w²). */
  width: number;
}

/** By dimension, the least number of first samples. */
const FIRST_SAMPLES = [2 ** 12, 2 ** 16, 2 ** 18];
/** In widths. A Gaussian is at rounding there. */
const HINT_RADIUS = 6;

export function readHints(hints: unknown, { dimensions, low, high }: Domain): Hint[] {
  if (hints === undefined) return [];
  if (!Array.isArray(hints)) throw invalidArgument(`hints must be a list of { at, width }, but is ${quote(hints)}`);
  return Array.from(hints, (hint: Hint, i) => {
    checkOptions(hint, ['at', 'width'], `hints[${i}]`);
    if (hint?.at?.length !== dimensions) {
      throw invalidArgument(`hints[${i}].at must list ${dimensions} coordinates, but is ${quote(hint?.at)}`);
    }
    const at = Array.from(hint.at, (x, axis) => readNumber(x, `hints[${i}].at[${axis}]`));
    const width = readPositive(hint.width, `hints[${i}].width`);
    if (
      distanceTo(
        low.map((end, axis) => [end, high[axis]]),
        at,
      ) >
      HINT_RADIUS * width
    ) {
      throw invalidArgument(`hints[${i}].at is ${quote(at)}, far outside the box; widen the box or drop the hint`);
    }
    return { at, width };
  });
}

/** Branches a tree to where sampling starts: evenly, and about each hint until the samples are half its width apart. */
export function seed(space: Workspace, node: TreeNode, hints: readonly Hint[], maxDepth: number): void {
  const { domain, size, width: samples } = space;
  if (node.level >= maxDepth) return;
  const near = hints.filter(
    ({ at, width }) =>
      Math.max(...domain.steps(node.level)) > (samples * width) / 2 &&
      distanceTo(domain.boxOf(node), at) <= HINT_RADIUS * width,
  );
  if (near.length === 0 && size / domain.share[node.level] >= FIRST_SAMPLES[domain.dimensions - 1]) return;
  for (const child of node.children ? childrenOf(node) : branch(domain, node)) seed(space, child, near, maxDepth);
}

function distanceTo(box: readonly (readonly number[])[], point: ArrayLike<number>): number {
  return Math.hypot(...box.map(([low, high], axis) => Math.max(0, low - point[axis], point[axis] - high)));
}
