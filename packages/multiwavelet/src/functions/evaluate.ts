import {
  Scope,
  allocateResult,
  formatShape,
  invalidArgument,
  kernels,
  readNested,
  requireFinite,
} from '@offgrid/core-wasm/internal';
import { legendreRecurrence } from '../tree/basis.js';
import { blockOf, type Tree, type TreeNode } from '../tree/tree.js';
import { Workspace } from '../tree/workspace.js';

const BATCH = 2 ** 14;

export function evaluate(tree: Tree, input: unknown): Float64Array {
  const { domain, order, scale } = tree;
  const { dimensions } = domain;
  const points = readPoints(input, dimensions);
  const result = allocateResult(Float64Array, points.length / dimensions, 'the values');
  using space = new Workspace(domain, order);
  using scope = new Scope();
  const room = Math.min(BATCH, result.length);
  const job = {
    blocks: scope.allocate(Uint32Array, room),
    places: scope.allocate(Float64Array, room * dimensions),
    values: scope.allocate(Float64Array, room),
    recurrence: scope.copy(Float64Array, legendreRecurrence(space.width)),
    scale,
  };
  for (let first = 0; first < result.length; first += BATCH) {
    const count = Math.min(BATCH, result.length - first);
    for (let i = 0; i < count; i++)
      job.blocks[i] = blockOf(locate(tree, points, first + i, job.places, i * dimensions)).byteOffset;
    const [shape, tasks] = space.tasks(count);
    kernels.double.evaluateBlocks({ ...job, ...shape }, tasks);
    result.set(job.values.subarray(0, count), first);
  }
  return result;
}

/** Finds a point's leaf, and writes its coordinates there, from −1 to 1, into `places` from `at` on. */
function locate(
  { domain, root }: Tree,
  points: ArrayLike<number>,
  index: number,
  places: Float64Array,
  at: number,
): TreeNode {
  const { dimensions, low, high, sides, halved } = domain;
  for (let axis = 0; axis < dimensions; axis++) {
    const x = points[index * dimensions + axis];
    // A point that was computed to lie on a face may miss it by rounding.
    const slack = (points instanceof Float32Array ? 2 ** -23 : 2 ** -50) * Math.max(-low[axis], high[axis]);
    if (x < low[axis] - slack || x > high[axis] + slack) {
      throw invalidArgument(
        `points[${index}] has ${x} on axis ${axis}, outside the box's [${low[axis]}, ${high[axis]}]; use a box that holds every point`,
      );
    }
    places[at + axis] = Math.max(-1, Math.min(1, (2 * (x - low[axis])) / sides[axis] - 1));
  }
  let node = root;
  while (node.children) {
    let bits = 0;
    for (let axis = 0; axis < dimensions; axis++) {
      if (!(halved[node.level] & (1 << axis))) continue;
      const isUpper = places[at + axis] >= 0;
      places[at + axis] = 2 * places[at + axis] + (isUpper ? -1 : 1);
      if (isUpper) bits |= 1 << axis;
    }
    node = node.children[bits] as TreeNode;
  }
  return node;
}

/** Takes an array [count, dimensions], a list of points, or their coordinates in one list. */
function readPoints(input: unknown, dimensions: number): ArrayLike<number> {
  const array = readNested(input, 'points');
  const { shape, data } = array;
  if (shape.length === 1 ? data.length % dimensions !== 0 : shape.length !== 2 || shape[1] !== dimensions) {
    throw invalidArgument(`points must have shape [count, ${dimensions}], but has shape ${formatShape(shape)}`);
  }
  requireFinite({ ...array, shape: [data.length / dimensions, dimensions] }, 'points');
  return data;
}
