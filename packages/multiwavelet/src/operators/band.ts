import { CellSet } from './cell-set.js';

/** The cells that a level's Gaussians reach. */
export interface Band {
  /** By axis: the count of cells, their side, and the furthest offset. */
  readonly cells: readonly number[];
  readonly steps: readonly number[];
  readonly spans: readonly number[];
  /** The widest gap between two cells that interact. */
  readonly radius: number;
  readonly isPeriodic: boolean;
}

/** The convolution along one axis, as `convolve_axis` reads it. Its inputs are the outputs of the pass before. */
export interface Pass {
  readonly outputs: CellSet;
  readonly span: number;
  readonly neighbours: Int32Array;
  readonly gaps: readonly number[];
}

/**
 * Works back from the targets, axis by axis, to the sources. Each pass's outputs serve every target in their line, which
 * makes the cost the sum of the band's sides and not their product.
 */
export function planPasses(targets: CellSet, band: Band): { passes: Pass[]; sources: CellSet } {
  const passes: Pass[] = [];
  const cell = new Float64Array(3);
  let outputs = targets;
  let gaps = new Array<number>(2 * targets.count).fill(0);
  let distances = new Array<number>(targets.count).fill(0);
  for (let axis = band.steps.length - 1; axis >= 0; axis--) {
    const [span, step, cells] = [band.spans[axis], band.steps[axis], band.cells[axis]];
    // Among cells that touch, the small second term prefers the one in line.
    const costs = Array.from({ length: span + 1 }, (_, l) => step * step * (l && (l - 1) ** 2 + 1e-6));
    const limit = band.radius ** 2 + 1e-5 * Math.max(...band.steps) ** 2;
    const [inputs, inputGaps, inputDistances] = [new CellSet(), [] as number[], [] as number[]];
    const neighbours = new Int32Array(outputs.count * (2 * span + 1)).fill(-1);
    for (let output = 0; output < outputs.count; output++) {
      const middle = outputs.read(output, cell)[axis];
      for (let offset = -span; offset <= span; offset++) {
        const distance = distances[output] + costs[Math.abs(offset)];
        cell[axis] = band.isPeriodic ? (((middle + offset) % cells) + cells) % cells : middle + offset;
        if (distance > limit || cell[axis] < 0 || cell[axis] >= cells) continue;
        const input = inputs.add(cell);
        neighbours[output * (2 * span + 1) + span + offset] = input;
        if (input < inputDistances.length && inputDistances[input] <= distance) continue;
        inputDistances[input] = distance;
        inputGaps[2 * input] = Math.abs(offset);
        inputGaps[2 * input + 1] = gaps[2 * output];
      }
    }
    passes.unshift({ outputs, span, neighbours, gaps });
    [outputs, gaps, distances] = [inputs, inputGaps, inputDistances];
  }
  return { passes, sources: outputs };
}

/** A set's cells line by line along an axis, so that a pass finds most of its inputs still in the cache. */
export function inLines(set: CellSet, axis: number): number[] {
  const order: number[] = [];
  const cell = new Float64Array(3);
  for (let first = 0; first < set.count; first++) {
    set.read(first, cell)[axis]--;
    if (set.find(cell) >= 0) continue;
    cell[axis]++;
    for (let index = first; index >= 0; index = set.find(cell)) {
      order.push(index);
      cell[axis]++;
    }
  }
  return order;
}
