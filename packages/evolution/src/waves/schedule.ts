// How a step is cut, so that its solvers fit in memory and are quick to build.
import { OffgridError, memoryInUse } from '@offgrid/core-wasm';
import { memoryLeft } from '@offgrid/core-wasm/internal';
import { latticeFor, type Lattice } from '@offgrid/rational/internal';
import { helmholtzBytes } from './helmholtz.js';
import { rootShape, type Shape } from './shapes.js';

export interface Schedule {
  readonly root: Shape;
  /** A step is this many equal parts, which use the same solvers. */
  readonly substeps: number;
  readonly lattice: Lattice;
  /** The caller's, or the rounding floor. */
  readonly tolerance: number;
}

/**
 * In radians of the fastest wave. The filter costs about 85 more, so past the longest part the set-up grows and the
 * step gets little cheaper, and below the shortest the solvers get little smaller.
 */
const [SHORTEST_PART, LONGEST_PART] = [40, 360];
const MOST_SUBSTEPS = 1e5;
/** Solvers are kept below this where shorter parts can do that. It is fixed, so that results never depend on what else is held. */
const PREFERRED_BYTES = 2.8e9;
/** The rounding error of one solve, and of one part on a small mesh. Both are measured. */
const [ROUNDING, FLOOR] = [1.3e-14, 2e-12];
/** Room for the fields of one step. */
const WORKING_FIELDS = 32;

/** `range` is the step times the highest frequency. */
export function scheduleFor(
  elements: number,
  order: number,
  isUniform: boolean,
  range: number,
  asked: number,
): Schedule {
  if (!(range <= MOST_SUBSTEPS * LONGEST_PART)) {
    const turns = (range / (2 * Math.PI)).toPrecision(2);
    throw new OffgridError('too-large', `one step spans ${turns} periods of the fastest wave; use a shorter step`);
  }

  const root = rootShape(elements, order);
  for (let substeps = Math.max(1, Math.ceil(range / LONGEST_PART)); ; substeps = Math.ceil(1.1 * substeps)) {
    const tolerance = Math.max(asked, substeps * Math.max(FLOOR, 1e-15 * elements * order ** 2));
    const lattice = latticeFor(range / substeps, tolerance / substeps / 2, ROUNDING);
    const bytes =
      helmholtzBytes(root, elements, order, isUniform, lattice.count) + 8 * WORKING_FIELDS * (elements * order) ** 2;
    if (bytes > PREFERRED_BYTES && range / substeps > SHORTEST_PART) continue;
    if (bytes > memoryLeft()) throw tooLarge(elements, order, `about ${gigabytes(bytes)}`);
    return { root, substeps, lattice, tolerance };
  }
}

/** Refuses a huge mesh before anything is made for it, by the size of its last merge for a few poles. */
export function requireModestMesh(elements: number, order: number): void {
  const least = 20 * 8 * (2 * elements * (order - 1)) ** 2;
  if (least > memoryLeft()) throw tooLarge(elements, order, `over ${gigabytes(least)}`);
}

function tooLarge(elements: number, order: number, amount: string): OffgridError {
  const held = memoryInUse() > 2 ** 28 ? 'dispose of unused plans, or ' : '';
  return new OffgridError(
    'too-large',
    `a mesh of ${elements} × ${elements} elements of order ${order} needs ${amount} of memory for its solvers, but ` +
      `WebAssembly has ${gigabytes(memoryLeft())} left; ${held}use fewer elements or a lower order`,
  );
}

function gigabytes(bytes: number): string {
  return `${Number((bytes / 1e9).toPrecision(3))} GB`;
}
