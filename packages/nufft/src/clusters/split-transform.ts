import { CHUNK, Scope, combine, kernels, precisionOf, tasksFor, type Reals } from '@offgrid/core-wasm/internal';
import type { Points } from '../spread/points.js';
import type { FreeProblem } from '../transform/choose-grids.js';
import type { Pass, Transform } from '../transform/transform.js';
import type { Method, Part, Side } from './choose-method.js';

type Direction = 'toFrequencies' | 'toPoints';

/** A transform whose points, or whose frequencies, fall into clusters that each have a transform of their own. */
export class SplitTransform implements Transform {
  readonly borrowsPoints = false;
  readonly gridBytes: number;
  readonly #side: Side;
  /** The largest comes last. */
  readonly #parts: readonly { indices: Uint32Array; transform: Transform }[];

  /** `build` makes a part's transform. Each is given copies, so that the whole's coordinates can be freed. */
  constructor(
    scope: Scope,
    problem: FreeProblem,
    { side, parts }: { side: Side; parts: readonly Part[] },
    build: (problem: FreeProblem, method: Method) => Transform,
  ) {
    const load = (points: Points): Points =>
      points.map((axis) => ({ ...axis, values: scope.copyReals(precisionOf(axis.values), axis.values) }));
    const free = (points: Points): void => points.forEach(({ values }) => scope.free(values));
    const otherSide = side === 'points' ? 'frequencies' : 'points';
    const shared = load(problem[otherSide]);
    this.#side = side;
    this.#parts = parts
      .toSorted((a, b) => a.indices.length - b.indices.length)
      .map(({ points, indices, method }) => {
        const own = load(points);
        const transform = build({ ...problem, [side]: own, [otherSide]: shared }, method);
        if (!transform.borrowsPoints) free(own);
        return { indices: scope.copy(Uint32Array, indices), transform };
      });
    if (!this.#parts.some(({ transform }) => transform.borrowsPoints)) free(shared);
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

  /**
   * Each cluster takes its own outputs from the whole input. They wait aside, since the output may overwrite the input,
   * except for the last cluster's, which go to the output's start and are spread out from there.
   */
  #toClusters(direction: Direction, input: Reals, output: Reals, { sign }: Pass): void {
    using scope = new Scope();
    const precision = precisionOf(input);
    const jobs = this.#parts.map(({ indices, transform }, index) => {
      const count = indices.length;
      const isLast = index === this.#parts.length - 1;
      const part = isLast ? output.subarray(0, 2 * count) : scope.complexes(precision, count);
      transform[direction](input, part, { sign });
      return { whole: output, part, indices, count, chunk: isLast ? count : CHUNK };
    });
    for (const job of jobs.reverse()) kernels[precision].scatterCluster(job, tasksFor(job.count, job.chunk));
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
