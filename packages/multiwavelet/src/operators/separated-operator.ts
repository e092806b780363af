import { widthOf } from '../tree/basis.js';
import type { Domain } from '../tree/domain.js';
import type { Kernel } from './kernel.js';
import { LevelTables } from './level-tables.js';

const MOST_WIDTH = 24;

/** A kernel on a box, and the matrices that have been built for it so far. */
export class SeparatedOperator {
  readonly domain: Domain;
  readonly kernel: Kernel;
  readonly tolerance: number;
  readonly #tables = new Map<string, LevelTables>();

  constructor(domain: Domain, kernel: Kernel, tolerance: number) {
    this.domain = domain;
    this.kernel = kernel;
    this.tolerance = tolerance;
  }

  /**
   * The order to work at, for functions of some order. At a low one a Gaussian is resolved only by cells much smaller
   * than itself, and its band is wide. The rule is fitted to timings in three dimensions.
   */
  widthFor(order: number): number {
    const best = 2 * Math.round(1.6 - 0.85 * Math.log10(this.tolerance));
    return Math.max(8, widthOf(order), Math.min(MOST_WIDTH, best));
  }

  tables(level: number, width: number): LevelTables {
    const key = `${level} ${width}`;
    const tables = this.#tables.get(key) ?? new LevelTables(this.domain, this.kernel, level, width, this.tolerance);
    this.#tables.set(key, tables);
    return tables;
  }
}
