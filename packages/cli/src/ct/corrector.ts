import type { NDArray } from '@offgrid/core-wasm';
import type { RealDType } from '@offgrid/core-wasm/internal';
import type { Scan, Slab } from '@offgrid/io';
import { correctFlatField, normalizeByOpenBeam, removeZingers } from '@offgrid/tomography';
import { counted } from '../frame/format.js';
import type { Terminal } from '../frame/terminal.js';
import type { ReconstructFlags } from './reconstruct-flags.js';

export type RealArray = NDArray<RealDType>;

/** One image of a stack. It shares the stack's data. */
export function sliceOf({ data, shape, dtype }: RealArray, index: number): RealArray {
  const length = shape[1] * shape[2];
  return { data: data.subarray(index * length, (index + 1) * length), shape: shape.slice(1), dtype };
}

/**
 * Turns what the detector recorded into transmission, and keeps count of what had to be mended. It takes one row at a
 * time, so that no result depends on which rows are read together.
 */
export class Corrector {
  private readonly deadPixelsOf = new Map<number, number>();
  /** By row and first view, since a row may be corrected more than once. */
  private readonly mended = { badSamples: new Map<string, number>(), zingers: new Map<string, number>() };
  private isMarginNoted = false;

  constructor(
    private readonly scan: Scan,
    private readonly flags: ReconstructFlags,
    private readonly terminal: Terminal,
  ) {}

  /** The slab starts at `origin`, a row and a view of the scan. */
  transmissionOf(slab: Slab, index: number, origin: { row: number; view: number }): RealArray {
    const row = origin.row + index;
    const key = `${row} ${origin.view}`;
    const [counts, flats, darks] = [slab.sinograms, slab.flats, slab.darks].map(
      (stack) => stack && sliceOf(stack, index),
    );
    const { transmission, badSamples } = this.normalize(counts as RealArray, flats, darks, row);
    this.mended.badSamples.set(key, badSamples);

    const { removeZingers: isAsked, zingerThreshold: threshold } = this.flags;
    if (!isAsked && threshold === undefined) return transmission;
    const { projections, zingers } = removeZingers(transmission, { threshold });
    this.mended.zingers.set(key, zingers);
    return projections;
  }

  /** Says what was mended in the rows that were read. */
  report(): void {
    const total = (counts: Map<unknown, number>): number => [...counts.values()].reduce((a, b) => a + b, 0);
    const [dead, bad, zingers] = [this.deadPixelsOf, this.mended.badSamples, this.mended.zingers].map(total);
    if (dead > 0 && dead === this.deadPixelsOf.size * this.scan.detectors) {
      this.terminal.warn('the flats are no brighter than the darks, so every pixel is dead and the picture is blank');
    } else if (dead > 0) {
      this.terminal.warn(`interpolated ${counted(dead, 'dead pixel')}, where the flat is no brighter than the dark`);
    }
    if (bad > 0)
      this.terminal.warn(`interpolated ${counted(bad, 'dead sample')}: NaN, infinite, or no brighter than the dark`);
    if (this.mended.zingers.size > 0) this.terminal.note(`replaced ${counted(zingers, 'zinger')}`);
  }

  private normalize(
    counts: RealArray,
    given: RealArray | undefined,
    darks: RealArray | undefined,
    row: number,
  ): { transmission: RealArray; badSamples: number } {
    // Transmission is divided by ones, which mends the values that have no logarithm.
    const flats = this.scan.values === 'transmission' ? new Float64Array(this.scan.detectors).fill(1) : given;
    if (flats && !this.flags.margin) {
      const corrected = correctFlatField(counts, { flats, darks });
      this.deadPixelsOf.set(row, corrected.deadPixels);
      return corrected;
    }
    const normalized = normalizeByOpenBeam(counts, {
      margin: this.flags.margin as [number, number] | undefined,
      darks,
      onWarning: ({ message }) => this.terminal.warn(`${message}; give --flats or --margin`),
    });
    const [left, right] = normalized.margin;
    if (!this.flags.margin && !this.isMarginNoted && left + right > 0) {
      this.terminal.note(`assumed the open beam is the first ${left} and last ${right} columns (--margin)`);
      this.isMarginNoted = true;
    }
    return normalized;
  }
}
