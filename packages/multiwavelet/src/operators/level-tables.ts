import { sumOfProducts } from '@offgrid/core-wasm/internal';
import type { GaussianTerm } from '@offgrid/rational/internal';
import type { Domain } from '../tree/domain.js';
import { axisTable, type AxisTable } from './axis-table.js';
import { diagonalOf, type Kernel } from './kernel.js';
import { NarrowTerms } from './narrow-terms.js';

/** A Gaussian on one level: `weight` times a product of matrices, one for each axis. */
export interface SeparatedTerm {
  readonly weight: number;
  readonly axes: readonly AxisTable[];
  /** A bound on its norm. */
  readonly strength: number;
  /** The share of that which the level's polynomials miss. */
  readonly missed: number;
}

/** A kernel's matrices on one level. They are built when first needed, and kept outside the module. */
export class LevelTables {
  /** The cells' sides, in diagonals of the box. */
  readonly steps: readonly number[];
  /** The kernel's terms from this one on reach no further than the next cell. */
  readonly firstNarrow: number;
  readonly #kernel: Kernel;
  readonly #cells: readonly number[];
  readonly #width: number;
  /** A Gaussian's matrices end where it has fallen by the exponential of this. */
  readonly #fall: number;
  readonly #wide: SeparatedTerm[] = [];
  #narrow: { all: NarrowTerms; byCount: SeparatedTerm[][] }[] | undefined;

  constructor(domain: Domain, kernel: Kernel, level: number, width: number, tolerance: number) {
    this.steps = domain.steps(level).map((step) => step / diagonalOf(domain));
    this.#kernel = kernel;
    this.#cells = domain.cells[level];
    this.#width = width;
    this.#fall = Math.min(38, 14 - Math.log(tolerance));
    const least = Math.max(4, -Math.log(tolerance)) / Math.min(...this.steps) ** 2;
    const first = kernel.terms.findIndex(({ exponent }) => exponent >= least);
    this.firstNarrow = first < 0 ? kernel.terms.length : first;
  }

  wide(index: number): SeparatedTerm {
    return (this.#wide[index] ??= this.#separate(this.#kernel.terms[index]));
  }

  /** The fewest terms that stand for all the narrow ones, on blocks with these norms by degree. */
  narrow(spectrum: Float64Array, allowed: number): SeparatedTerm[] {
    const { terms, isOdd } = this.#kernel;
    this.#narrow ??= [1, -1]
      .map((sign) => terms.slice(this.firstNarrow).filter(({ weight }) => sign * weight > 0))
      .filter((some) => some.length > 0)
      .map((some) => ({
        all: new NarrowTerms(some, this.#width, Math.min(...this.steps), this.steps.length, isOdd),
        byCount: [],
      }));
    return this.#narrow.flatMap(({ all, byCount }) => {
      const count = all.countFor(spectrum, allowed);
      return (byCount[count] ??= all.terms(count).map((term) => this.#separate(term)));
    });
  }

  /** The furthest offset along an axis of a cell that is within a distance. */
  reach(axis: number, distance: number): number {
    return Math.min(1 + Math.floor(distance / this.steps[axis]), this.#kernel.isOdd ? Infinity : this.#cells[axis] - 1);
  }

  #separate({ weight, exponent }: GaussianTerm): SeparatedTerm {
    const { isOdd } = this.#kernel;
    const axes: AxisTable[] = [];
    let [spread, missed] = [1, 0];
    this.steps.forEach((step, axis) => {
      const twin = axes.find((_, other) => this.steps[other] === step && this.#cells[other] === this.#cells[axis]);
      const table =
        twin ??
        axisTable(this.#width, exponent * step * step, this.reach(axis, Math.sqrt(this.#fall / exponent)), isOdd);
      axes.push(table);
      weight *= table.size * (isOdd ? step * step : step);
      const mass = Math.max(1, Math.min(Math.sqrt(Math.PI / exponent) / step / table.size, 2 * table.norms.length - 1));
      spread *= isOdd ? 1 / (exponent * step * step * table.size) : mass;
      missed += Math.sqrt(2 * sumOfProducts(table.missed, table.missed)) / (isOdd ? spread : mass);
    });
    return { weight, axes, strength: Math.abs(weight) * spread, missed };
  }
}
