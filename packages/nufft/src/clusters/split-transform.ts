import { CHUNK, Scope, combine, kernels, precisionOf, tasksFor, type Reals } from '@offgrid/core-wasm/internal';
import type { Points } from '../spread/points.js';
import type { Pass, Transform } from '../transform/transform.js';
import type { Part, Side } from './choose-method.js';

type Direction = 'toFrequencies' | 'toPoints';

/** A transform whose points, or whose frequencies, fall into clusters that each have a transform of their own. */
export class SplitTransform implements Transform {
  readonly borrowsPoints: boolean;
  readonly gridBytes: number;
  readonly #side: Side;
  readonly #parts: readonly { indices: Uint32Array; transform: Transform }[];

  /** `build` makes a part's transform from its coordinates in the module. */
  constructor(scope: Scope, side: Side, parts: readonly Part[], build: (part: Part, loaded: Points) => Transform) {
    this.#side = side;
    this.#parts = parts.map((part) => {
      const loaded = part.points.map((axis) => ({
        ...axis,
        values: scope.copyReals(precisionOf(axis.values), axis.values),
      }));
      const transform = build(part, loaded);
      if (!transform.borrowsPoints) for (const { values } of loaded) scope.free(values);
      return { indices: scope.copy(Uint32Array, part.indices), transform };
    });
    this.borrowsPoints = this.#parts.some(({ transform }) => transform.borrowsPoints);
    this.gridBytes = Math.max(...this.#parts.map(({ transform }) => transform.gridBytes));
  }

  toFrequencies(values: Reals, spectrum: Reals, pass: Pass): void {
    if (this.#side === 'points') this.#fromClusters('toFrequencies', values, spectrum, pass);
    else this.#toClusters('toFrequencies', values, spectrum, pass);
  }

  toPoints(spectrum: Reals, values: Reals, pass: Pass): void {
    if (this.#side === 'points') this.#toClusters('toPoints', spectrum, values, pass);
    else this.#fromClusters('toPoints', spectrum, values, pass);
  }

  /** Each cluster takes its own outputs from the whole input. */
  #toClusters(direction: Direction, input: Reals, output: Reals, { sign }: Pass): void {
    using scope = new Scope();
    const precision = precisionOf(input);
    // The first cluster's outputs may overwrite the input.
    const kept = scope.copyReals(precision, input);
    for (const { indices, transform } of this.#parts) {
      const count = indices.length;
      const part = scope.complexes(precision, count);
      transform[direction](kept, part, { sign });
      kernels[precision].scatterCluster({ whole: output, part, indices, count, chunk: CHUNK }, tasksFor(count));
      scope.free(part);
    }
  }

  /** Each cluster's inputs add to the whole output, which is written last because it may overwrite the input. */
  #fromClusters(direction: Direction, input: Reals, output: Reals, { sign }: Pass): void {
    using scope = new Scope();
    const precision = precisionOf(input);
    const sum = scope.reals(precision, output.length);
    for (const [index, { indices, transform }] of this.#parts.entries()) {
      const count = indices.length;
      const room = scope.reals(precision, Math.max(2 * count, output.length));
      const part = room.subarray(0, 2 * count);
      kernels[precision].gatherCluster({ whole: input, part, indices, count, chunk: CHUNK }, tasksFor(count));
      const term = index === 0 ? sum : room.subarray(0, output.length);
      transform[direction](part, term, { sign });
      if (index > 0) combine(sum, 1, sum, 1, term);
      scope.free(room);
    }
    output.set(sum);
  }
}
