import { OffgridError } from '@offgrid/core-wasm';
import { Scope, largestMagnitude, seededRandom } from '@offgrid/core-wasm/internal';
import { SampledSkeleton } from '../skeleton/sampled.js';
import { selectRows } from '../terms/terms.js';
import { centroidOf, distancesFrom } from './distances.js';
import { kernelMatrix, kernelSums, type Kernel } from './kernel.js';

export interface FarField {
  readonly kernel: Kernel;
  /** The candidates for equivalent sources, with no strength, and then the true sources. */
  readonly sources: Float64Array;
  readonly strengths: Float64Array;
  readonly candidates: number;
  readonly targets: Float64Array;
  /** Of each target from the sources' centre. */
  readonly distances: Float64Array;
  readonly tolerance: number;
  readonly report: (fraction: number) => void;
}

export interface Compressed {
  readonly chosen: number[];
  readonly strengths: Float64Array;
  readonly error: number;
}

/** Targets in the fit for each source kept, and targets checked for each in the fit. */
const OVERSAMPLING = 4;
const CHECKED = 4;
/** The share of the tolerance that the checked targets may use, when there are others. */
const MARGIN = 0.4;

/**
 * Chooses sources whose fields span those of the others. Yang compares two fields by their integral over a ball around the
 * targets. A sum over some of the targets themselves needs no special functions, and keeps all digits.
 */
export function compressSources(field: FarField): Compressed {
  const { kernel, sources, strengths, targets, tolerance } = field;
  const order = hardestFirst(field);
  let done = 0;
  for (let rows = 128; ; rows *= 2) {
    const isComplete = rows >= order.length;
    const checked = selectRows(targets, kernel.dimension, order.slice(0, CHECKED * rows));
    const exact = kernelSums(kernel, sources, strengths, checked);
    const peak = largestMagnitude(exact);
    const bound = tolerance * (CHECKED * rows >= order.length ? 1 : MARGIN);

    using scope = new Scope();
    const samples = kernelMatrix(scope, kernel, sources, checked.subarray(0, rows * kernel.dimension));
    // As in section 6.2, a true source counts for nothing until the candidates have run out.
    const importance = strengths.map((_, j) => Number(j < field.candidates));
    const skeleton = new SampledSkeleton(scope, samples, importance);
    const heaviest = largestMagnitude(strengths);
    const grow = (): boolean => {
      const limit = Math.ceil((skeleton.pivots.length + 1) / 32);
      if (skeleton.grow(0, limit)) return true;
      strengths.forEach((strength, j) => (importance[j] = Math.sqrt(Math.abs(strength) / heaviest)));
      return skeleton.grow(0, limit);
    };

    for (;;) {
      const chosen = [...skeleton.pivots];
      const weights = skeleton.project(strengths);
      const sums = kernelSums(kernel, selectRows(sources, kernel.dimension, chosen), weights, checked);
      const error = peak && largestMagnitude(sums.map((sum, i) => sum - exact[i])) / peak;
      if (error <= bound) return { chosen, strengths: weights, error };
      field.report((done = Math.max(done, Math.log(error) / Math.log(bound) || 0)));
      if (!isComplete && chosen.length >= rows / OVERSAMPLING) break;
      if (grow()) continue;
      if (!isComplete && chosen.length >= rows / OVERSAMPLING / 4) break;
      throw new OffgridError(
        'not-converged',
        `rounding stops the error at ${error.toExponential(1)} of the largest potential; ask for a larger tolerance`,
      );
    }
  }
}

/** The targets in an order whose every start has the nearest, the outermost, and a fair sample of all. */
function hardestFirst({ kernel: { dimension }, targets, distances }: FarField): number[] {
  const cloud = { data: targets, dimension };
  const outward = distancesFrom(centroidOf(cloud), cloud).map((distance) => -distance);
  const random = seededRandom(1);
  const orders = [distances, outward, distances.map(random)].map((keys) =>
    new Uint32Array(keys.keys()).sort((a, b) => keys[a] - keys[b]),
  );
  const order = new Set<number>();
  for (let i = 0; order.size < distances.length; i++) for (const list of orders) order.add(list[i]);
  return [...order];
}
