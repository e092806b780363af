import { CLIPPED, greyRange } from '@offgrid/io/internal';
import { ReconstructionPlan } from '@offgrid/tomography';
import { bodyFor } from '../files/encode-array.js';
import type { Rows } from '../rows.js';
import type { RealArray } from '../scan/corrector.js';
import type { Settings } from '../scan/settings.js';
import type { LoadedRows, Sinograms } from '../scan/sinograms.js';
import type { Findings } from '../scan/tally.js';
import type { Batch, Receiver, Recipe } from './recipe.js';

/** Turns rows of a scan into encoded slices, on the thread that calls it. */
export class SliceMaker implements Disposable {
  private readonly plan: ReconstructionPlan;
  /** What was worked out before the run began, kept for its first batch. */
  private early: { rows: Rows; loaded: LoadedRows; slice?: RealArray } | undefined;

  constructor(
    private readonly sinograms: Sinograms,
    settings: Settings,
    warn: (message: string) => void,
  ) {
    const { angles, detectors } = sinograms.scan;
    const { center, pixelSize, method, filter, iterations, regularization, nonNegative, padding, tolerance } = settings;
    this.plan = new ReconstructionPlan({
      angles,
      detectors,
      center,
      pixelSize,
      method,
      filter,
      iterations,
      regularization,
      nonNegative,
      padding,
      tolerance,
      size: settings.size ?? 'auto',
      circle: settings.keepCorners ? false : undefined,
      onWarning: ({ message }) => warn(message),
    });
  }

  get size(): number {
    return this.plan.size;
  }

  /** The first sinogram of these rows. */
  peek(rows: Rows): RealArray {
    return this.loadEarly(rows).loaded.sinogramAt(rows[0]);
  }

  /** One slice, made apart from its neighbours. */
  preview(row: number, onProgress?: (fraction: number) => void): RealArray {
    const early = this.loadEarly([row, row + 1]);
    return (early.slice ??= this.plan.execute(early.loaded.sinogramAt(row), { onProgress }));
  }

  greyRangeAt(row: number): [number, number] {
    return greyRange(this.preview(row).data, CLIPPED);
  }

  async make({ output, settings }: Recipe, { rows, wanted, slab }: Batch, receiver: Receiver): Promise<Findings> {
    const early = this.takeEarly(rows);
    using loaded = early?.loaded ?? this.sinograms.load(rows, slab);
    for (const [done, row] of wanted.entries()) {
      const onProgress = (fraction: number): void => receiver.progress(done + fraction);
      const slice = early?.slice ?? this.plan.execute(loaded.sinogramAt(row), { onProgress });
      await receiver.slice(row, bodyFor(output, slice, { range: settings.range }));
    }
    return this.sinograms.corrector.takeFindings();
  }

  /** Frees the plan and the rows. The scan stays open. */
  [Symbol.dispose](): void {
    this.early = undefined;
    this.plan.dispose();
  }

  private loadEarly(rows: Rows): NonNullable<SliceMaker['early']> {
    return (this.early = this.takeEarly(rows) ?? { rows, loaded: this.sinograms.load(rows) });
  }

  private takeEarly([from, to]: Rows): SliceMaker['early'] {
    const { early } = this;
    this.early = undefined;
    return early?.rows[0] === from && early.rows[1] === to ? early : undefined;
  }
}
