import type { NDArray } from '@offgrid/core-wasm';
import type { RealDType } from '@offgrid/core-wasm/internal';
import type { Scan, Slab } from '@offgrid/io';
import { removeZingers } from '@offgrid/tomography';
import { toTransmission } from '@offgrid/tomography/internal';
import type { Settings } from './settings.js';
import type { Findings, Mended } from './tally.js';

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
  private findings: Findings = { mended: {}, warnings: [] };

  constructor(
    private readonly scan: Scan,
    private readonly settings: Settings,
  ) {}

  /** The slab starts at `origin`, a row and a view of the scan. A row's views come in order. */
  transmissionOf(slab: Slab, index: number, origin: { row: number; view: number }): RealArray {
    const row = origin.row + index;
    // A row may be corrected more than once, and is then counted afresh.
    if (origin.view === 0) this.findings.mended[row] = { badSamples: 0 };
    const mended = this.findings.mended[row];
    const [counts, flats, darks] = [slab.sinograms, slab.flats, slab.darks].map(
      (stack) => stack && sliceOf(stack, index),
    );
    const { transmission, badSamples } = this.normalize(counts as RealArray, flats, darks, mended);
    mended.badSamples += badSamples;

    const { removeZingers: isAsked, zingerThreshold: threshold } = this.settings;
    if (!isAsked && threshold === undefined) return transmission;
    const { projections, zingers } = removeZingers(transmission, { threshold });
    mended.zingers = (mended.zingers ?? 0) + zingers;
    return projections;
  }

  /** What has been found since the last call. */
  takeFindings(): Findings {
    const { findings } = this;
    this.findings = { mended: {}, warnings: [] };
    return findings;
  }

  private normalize(
    counts: RealArray,
    flats: RealArray | undefined,
    darks: RealArray | undefined,
    mended: Mended,
  ): { transmission: RealArray; badSamples: number } {
    const { margin } = this.settings;
    const normalized = toTransmission(counts, {
      flats,
      isTransmission: this.scan.values === 'transmission',
      margin: margin as [number, number] | undefined,
      darks,
      onWarning: ({ message }) => this.findings.warnings.push(`${message}; give --flats or --margin`),
    });
    if ('deadPixels' in normalized) mended.deadPixels = normalized.deadPixels;
    else if (!margin && normalized.margin.some((columns) => columns > 0)) this.findings.margin ??= normalized.margin;
    return normalized;
  }
}
