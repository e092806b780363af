import type { Observer } from '../observer.js';
import { counted } from '../words.js';

/** What was mended in one row. A count is absent if its step was not taken. */
export interface Mended {
  badSamples: number;
  deadPixels?: number;
  zingers?: number;
}

/** What the correction of some rows found. It is plain JSON, since it comes back from other machines. */
export interface Findings {
  /** By row. */
  mended: Record<number, Mended>;
  warnings: string[];
  /** The open-beam columns that were assumed. */
  margin?: readonly number[];
}

/** Gathers findings from wherever the rows were corrected. A row counts once, however often it was. */
export class Tally {
  private readonly mended: Record<number, Mended> = {};
  private readonly warned = new Set<string>();
  private isMarginNoted = false;

  constructor(private readonly observer: Observer) {}

  add({ mended, warnings, margin }: Findings): void {
    Object.assign(this.mended, mended);
    for (const warning of warnings) {
      if (!this.warned.has(warning)) this.observer.warn(warning);
      this.warned.add(warning);
    }
    if (!margin || this.isMarginNoted) return;
    this.observer.note(`assumed the open beam is the first ${margin[0]} and last ${margin[1]} columns (--margin)`);
    this.isMarginNoted = true;
  }

  /** Says what was mended in the rows that were read. */
  report(detectors: number): void {
    const [dead, bad, zingers] = (['deadPixels', 'badSamples', 'zingers'] as const).map((key) => {
      const counts = Object.values(this.mended).flatMap((row) => row[key] ?? []);
      return { rows: counts.length, total: counts.reduce((a, b) => a + b, 0) };
    });
    const { observer } = this;
    if (dead.total > 0 && dead.total === dead.rows * detectors) {
      observer.warn('the flats are no brighter than the darks, so every pixel is dead and the picture is blank');
    } else if (dead.total > 0) {
      observer.warn(`interpolated ${counted(dead.total, 'dead pixel')}, where the flat is no brighter than the dark`);
    }
    if (bad.total > 0) {
      observer.warn(`interpolated ${counted(bad.total, 'dead sample')}: NaN, infinite, or no brighter than the dark`);
    }
    if (zingers.rows > 0) observer.note(`replaced ${counted(zingers.total, 'zinger')}`);
  }
}
