import { Scope, clamp } from '@offgrid/core-wasm/internal';
import { Accuracy, sizesOf, type Goal, type Sizes } from '../tree/accuracy.js';
import { legendre } from '../tree/basis.js';
import { MOST_DEPTH } from '../tree/domain.js';
import { requireRoom } from '../tree/limits.js';
import type { Restriction } from '../tree/restriction.js';
import { TreeNode, blockOf, branch } from '../tree/tree.js';
import type { Workspace } from '../tree/workspace.js';
import { planPasses, type Band } from './band.js';
import { CellSet } from './cell-set.js';
import { Convolver } from './convolver.js';
import { strengthOf } from './kernel.js';
import type { LevelTables } from './level-tables.js';
import type { SeparatedOperator } from './separated-operator.js';
import { spillOf } from './spill.js';

/** Of a cell's allowed error: the largest product that is dropped. A cell drops thousands. Fitted. */
const SCREENING = 1e-2;
/** Of the same: the error of each term that is applied for the last time, and that of merging the narrow terms. */
const RETIRING = 10;
const MERGING = 10;
/** Of the same: the estimate of what finer detail nearby would add. Like those two it is a bound, and far from sharp. */
const SPILLING = 5;
const ROUNDING = Number.EPSILON;

/**
 * Builds a convolution from the root down, in the modified non-standard form: each level's blocks act on that level's
 * scaling coefficients alone, and the sum so far is handed down to the children.
 *
 * The paper divides the work between levels by distance, into whole and outer bands. Here it is divided by Gaussian, so
 * that each band stays a product of three and neighbours can share their partial sums. A Gaussian that the level's
 * polynomials resolve is applied here for the last time, and handed down. The narrower ones complete the level's own
 * cells, and start afresh in those that are split.
 */
export class Sweep {
  readonly root = new TreeNode();
  /** The largest size of the result that a threshold was based on. */
  assumed = 0;
  readonly #scope: Scope;
  readonly #space: Workspace;
  readonly #operator: SeparatedOperator;
  readonly #source: Restriction;
  readonly #goal: Goal;
  readonly #range: readonly [number, number];
  readonly #strengths: number[];
  /** The terms before this one have been handed down. */
  #firstOpen = 0;
  /** The largest norm among the last level's sources. */
  #sourcePeak: number;
  #sizes: Sizes = { rms: 0, mean: 0, peak: 0, count: 1 };

  /** `range` bounds what the result's root mean square is taken to be. The leaves' blocks go in `scope`. */
  constructor(
    scope: Scope,
    space: Workspace,
    operator: SeparatedOperator,
    source: Restriction,
    goal: Goal,
    range: readonly [number, number],
  ) {
    this.#scope = scope;
    this.#space = space;
    this.#operator = operator;
    this.#source = source;
    this.#goal = goal;
    this.#range = range;
    this.#strengths = operator.kernel.terms.map((term) => strengthOf(space.domain, term, operator.kernel.isOdd));
    this.#sourcePeak = Math.hypot(source.root.norm, source.root.error);
  }

  /** Gives the result's root mean square. */
  run(onLevel: (level: number) => void): number {
    const space = this.#space;
    const { domain } = space;
    let leaves: TreeNode[] = [];
    let targets = [this.root];
    let handed = space.allocate(1, this.#scope).map((block) => block.fill(0));
    for (let level = 0; targets.length > 0; level++) {
      const { spill, noise } = this.#convolve(level, targets, handed, leaves.length);
      this.#estimateErrors(targets, noise);
      this.#sizes = sizesOf(domain, leaves.concat(targets));
      const accuracy = this.#accuracy(this.#sizes.count);
      const allowed = Math.max(noise, accuracy.allowed(level));
      const isOpen = targets.map(
        (node, i) =>
          level < MOST_DEPTH &&
          (spill[i] > SPILLING * allowed || !accuracy.isResolved(node) || this.#layerIn(node) > allowed),
      );
      const parents = targets.filter((_, i) => isOpen[i]);
      requireRoom(space, this.#sizes.count, parents, 'the result');
      leaves = leaves.concat(targets.filter((_, i) => !isOpen[i]));
      targets = parents.flatMap((parent) => branch(domain, parent));
      handed = this.#handDown(level, parents, handed, isOpen, targets);
      onLevel(level);
    }
    return this.#sizes.rms;
  }

  #accuracy(count: number): Accuracy {
    const rms = clamp(this.#sizes.rms, ...this.#range);
    this.assumed = Math.max(this.assumed, rms);
    const peak = this.#sizes.rms > rms ? (this.#sizes.peak * rms) / this.#sizes.rms : Math.max(this.#sizes.peak, rms);
    return new Accuracy(this.#space.domain, this.#goal, { ...this.#sizes, rms, peak, count });
  }

  /** Adds the terms that retire to `handed`, and gives the targets blocks with the whole sum. */
  #convolve(
    level: number,
    targets: readonly TreeNode[],
    handed: readonly Float64Array[],
    leaves: number,
  ): { spill: Float64Array; noise: number } {
    const [space, { kernel, tolerance }] = [this.#space, this.#operator];
    const tables = this.#operator.tables(level, space.width);
    const strength = this.#strengths.slice(this.#firstOpen).reduce((a, b) => a + b, 0);
    const noise = ROUNDING * strength * this.#sourcePeak;
    const allowed = Math.max(noise, this.#accuracy(leaves + targets.length).allowed(level));
    const threshold = SCREENING * allowed;

    using scope = new Scope();
    const cells = new CellSet();
    for (const { cell } of targets) cells.add(cell);
    const band = this.#band(level, tables, threshold);
    const plan = planPasses(cells, band);
    const cell = new Float64Array(3);
    const sources = Array.from({ length: plan.sources.count }, (_, i) =>
      this.#source.request(level, plan.sources.read(i, cell), threshold / strength),
    );
    const present = sources.filter((source) => source !== undefined);
    this.#source.fill(present);
    const convolver = new Convolver(scope, space, plan.passes, sources, kernel.isOdd);
    this.#sourcePeak = present.reduce((peak, { norm, error }) => Math.max(peak, Math.hypot(norm, error)), 0);

    const wide = Array.from({ length: Math.max(0, tables.firstNarrow - this.#firstOpen) }, (_, i) =>
      tables.wide(this.#firstOpen + i),
    );
    const exact = Math.max(1e-4 * tolerance, 50 * ROUNDING);
    const kept = wide.findIndex(
      ({ strength, missed }) => missed > exact && missed * strength * this.#sourcePeak > RETIRING * allowed,
    );
    const retiring = wide.splice(0, kept < 0 ? wide.length : kept);
    this.#firstOpen += retiring.length;
    const open = [...wide, ...tables.narrow(convolver.spectrum, MERGING * allowed)];

    convolver.add(retiring, handed, threshold);
    convolver.add(open, space.copy(handed, space.furnish(targets, this.#scope)), threshold);
    return { spill: spillOf(open, present, cells, band, (SPILLING * allowed) / 10), noise };
  }

  /** The band outside which no open term is above the threshold. */
  #band(level: number, tables: LevelTables, threshold: number): Band {
    const { kernel, domain } = this.#operator;
    // A child's norm may be √8 times its parent's.
    const fallOf = (index: number): number =>
      Math.min(40, Math.log((3 * this.#sourcePeak * this.#strengths[index]) / threshold) || 0);
    const squares = kernel.terms.map(({ exponent }, i) =>
      i < this.#firstOpen || fallOf(i) <= 0 ? 0 : fallOf(i) / exponent,
    );
    const radius = Math.sqrt(squares.reduce((a, b) => Math.max(a, b), 0));
    const { steps } = tables;
    return {
      cells: domain.cells[level],
      steps,
      spans: steps.map((_, axis) => tables.reach(axis, radius)),
      radius,
      isPeriodic: kernel.isOdd,
    };
  }

  /** The last two degrees, or less where the series falls fast enough to say that the next two are smaller. */
  #estimateErrors(targets: readonly TreeNode[], noise: number): void {
    const space = this.#space;
    const spectra = space.measure(targets);
    targets.forEach((node, i) => {
      const [tail, before] = [0, 2].map((back) =>
        Math.sqrt(space.energy(spectra, i, space.width - back - 2, space.width - back)),
      );
      node.error = tail > 4 * (noise + 4 * ROUNDING * node.norm) ? tail * clamp((3 * tail) / before, 0.1, 1) : 0;
    });
  }

  /** The height of a layer at an end of a line that is too thin to show in the coefficients, as a huge μ makes. */
  #layerIn({ level, cell }: TreeNode): number {
    const [{ domain, kernel }, { width }] = [this.#operator, this.#space];
    const cells = domain.cells[level][0];
    if (domain.dimensions > 1 || kernel.isOdd || (cell[0] > 0 && cell[0] < cells - 1)) return 0;
    // The kernel's strengths add up to 1.
    const thin = kernel.terms.reduce(
      (sum, { exponent }, i) => sum + (exponent > (cells * width * width) ** 2 ? this.#strengths[i] : 0),
      0,
    );
    if (thin < 0.5) return 0;
    const node = this.#source.request(level, cell) as TreeNode;
    this.#source.fill([node]);
    const ends = [0, 1].filter((end) => cell[0] === end * (cells - 1));
    return Math.max(
      ...ends.map((end) =>
        Math.abs(legendre(end, new Float64Array(width)).reduce((sum, p, k) => sum + p * blockOf(node)[k], 0)),
      ),
    );
  }

  /** Splits the open targets' sums of retired terms among their children, and frees the level's. */
  #handDown(
    level: number,
    parents: readonly TreeNode[],
    handed: readonly Float64Array[],
    isOpen: readonly boolean[],
    children: readonly TreeNode[],
  ): Float64Array[] {
    const space = this.#space;
    const blocks = space.furnish(children, this.#scope);
    const sums = handed.filter((_, i) => isOpen[i]);
    space.split(
      level,
      parents.map((parent, i) => [sums[i], parent.children?.map((child) => child?.block) ?? []]),
    );
    this.#scope.free(handed[0]);
    return blocks;
  }
}
