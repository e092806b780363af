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
  #toClusters(direction: Direction, input: Reals, output: Reals, { sign, release }: Pass): void {
    const precision = precisionOf(input);
    for (const { indices, transform } of this.#parts) {
      using scope = new Scope();
      const count = indices.length;
      const part = scope.complexes(precision, count);
      transform[direction](input, part, { sign });
      kernels[precision].scatterCluster({ whole: output, part, indices, count, chunk: CHUNK }, tasksFor(count));
    }
    release?.();
  }

  /** Each cluster's inputs add to the whole output. */
  #fromClusters(direction: Direction, input: Reals, output: Reals, { sign, release }: Pass): void {
    const precision = precisionOf(input);
    for (const [index, { indices, transform }] of this.#parts.entries()) {
      using scope = new Scope();
      const count = indices.length;
      const part = scope.complexes(precision, count);
      kernels[precision].gatherCluster({ whole: input, part, indices, count, chunk: CHUNK }, tasksFor(count));
      const term = index === 0 ? output : scope.reals(precision, output.length);
      transform[direction](part, term, { sign, release: () => scope.free(part) });
      if (index > 0) combine(output, 1, output, 1, term);
    }
    release?.();
  }
}
