import { gaussRule, invalidArgument, quote } from '@offgrid/core-wasm/internal';
import type { TreeNode } from '../tree/tree.js';
import type { Workspace } from '../tree/workspace.js';

/** A function of one to three coordinates. */
export type PointFunction = (x: number, y: number, z: number) => number;

/** A cell's largest sample, and where it lies in the box, from 0 to 1. */
export interface Peak {
  readonly value: number;
  readonly place: readonly number[];
}

/** Calls a user's function at the Gauss nodes of cells. */
export class Sampler {
  readonly #space: Workspace;
  readonly #f: (...point: number[]) => number;
  readonly #name: string;
  readonly #nodes: Float64Array;
  readonly #lines: Float64Array[];

  constructor(space: Workspace, f: PointFunction, name: string) {
    this.#space = space;
    this.#f = f;
    this.#name = name;
    this.#nodes = gaussRule(space.width).nodes;
    this.#lines = space.domain.sides.map(() => new Float64Array(space.width));
  }

  sample({ level, cell }: TreeNode, values: Float64Array): Peak {
    const { domain, width } = this.#space;
    const [lines, nodes, cells] = [this.#lines, this.#nodes, domain.cells[level]];
    for (let axis = 0; axis < lines.length; axis++) {
      const step = domain.sides[axis] / cells[axis];
      // The corner is rounded first, so that cells near 0 keep their digits.
      const corner = domain.low[axis] + cell[axis] * step;
      for (let i = 0; i < width; i++) lines[axis][i] = corner + nodes[i] * step;
    }
    this.#call(values);
    let [largest, where] = [0, 0];
    for (let at = 0; at < values.length; at++) {
      const size = Math.abs(values[at]);
      if (size > largest) {
        largest = size;
        where = at;
      }
    }
    return {
      value: largest,
      place: lines.map((_, axis) => (cell[axis] + nodes[this.#indexAlong(axis, where)]) / cells[axis]),
    };
  }

  /** One loop for each dimension, so that the function gets just its own arguments and can be inlined. */
  #call(values: Float64Array): void {
    const [f, [xs, ys, zs], { width }] = [this.#f, this.#lines, this.#space];
    let at = 0;
    for (let i = 0; i < width; i++) {
      if (!ys) values[at] = this.#checked(f(xs[i]), at++);
      else if (!zs) for (let j = 0; j < width; j++) values[at] = this.#checked(f(xs[i], ys[j]), at++);
      else {
        for (let j = 0; j < width; j++) {
          for (let k = 0; k < width; k++) values[at] = this.#checked(f(xs[i], ys[j], zs[k]), at++);
        }
      }
    }
  }

  #checked(value: unknown, at: number): number {
    return typeof value === 'number' && value - value === 0 ? value : this.#refuse(value, at);
  }

  #refuse(value: unknown, at: number): never {
    const point = this.#lines.map((line, axis) => line[this.#indexAlong(axis, at)]);
    throw invalidArgument(
      `${this.#name}(${point.join(', ')}) is ${quote(value)}; it must return a finite number at every point of the box`,
    );
  }

  #indexAlong(axis: number, at: number): number {
    const { width } = this.#space;
    return Math.floor(at / width ** (this.#lines.length - 1 - axis)) % width;
  }
}
