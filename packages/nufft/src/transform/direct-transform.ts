import { Scope, kernels, precisionOf, sizeOf, tasksFor, type Reals } from '@offgrid/core-wasm/internal';
import { withinOneTurn, type Points } from '../spread/points.js';
import type { ModeOrder } from './mode-transform.js';
import type { Pass, Transform } from './transform.js';

/** Terms in a task: about a quarter of a millisecond. */
const TASK_TERMS = 65536;

/** The sum as it is written, in double precision. */
export class DirectTransform implements Transform {
  readonly borrowsPoints = false;
  readonly gridBytes = 0;
  readonly #points: readonly Float64Array[];
  readonly #frequencies: readonly Float64Array[];

  static betweenPoints(scope: Scope, points: Points, frequencies: Points): DirectTransform {
    return new DirectTransform(inDouble(scope, points), inDouble(scope, frequencies));
  }

  static withModes(scope: Scope, points: Points, modes: readonly number[], order: ModeOrder): DirectTransform {
    const frequencies = modes.map((length, axis) => {
      const values = scope.allocate(Float64Array, sizeOf(modes));
      const stride = sizeOf(modes.slice(axis + 1));
      const half = Math.floor(length / 2);
      const turn = order === 'fft' ? half : 0;
      for (let i = 0; i < values.length; i++) values[i] = ((Math.floor(i / stride) + turn) % length) - half;
      return values;
    });
    const folded = points.map((angles) => withinOneTurn(scope, angles));
    return new DirectTransform(inDouble(scope, folded), frequencies);
  }

  private constructor(points: readonly Float64Array[], frequencies: readonly Float64Array[]) {
    this.#points = points;
    this.#frequencies = frequencies;
  }

  toFrequencies(values: Reals, spectrum: Reals, pass: Pass): void {
    sum(this.#points, values, this.#frequencies, spectrum, pass);
  }

  toPoints(spectrum: Reals, values: Reals, pass: Pass): void {
    sum(this.#frequencies, spectrum, this.#points, values, pass);
  }
}

function inDouble(scope: Scope, points: Points): Float64Array[] {
  return points.map(({ values }) => scope.copy(Float64Array, values));
}

function sum(
  sources: readonly Float64Array[],
  input: Reals,
  targets: readonly Float64Array[],
  results: Reals,
  { sign }: Pass,
): void {
  using scope = new Scope();
  // The results may take the input's place.
  const values = scope.copyReals(precisionOf(input), input);
  const sourceCount = sources[0].length;
  const targetCount = targets[0].length;
  // The kernel takes four targets at a time.
  const chunk = 4 * Math.ceil(TASK_TERMS / (4 * Math.max(1, sourceCount)));
  const job = { sources, targets, values, results, dimensions: sources.length, sourceCount, targetCount, chunk, sign };
  kernels[precisionOf(values)].sumDirectly(job, tasksFor(targetCount, chunk));
}
