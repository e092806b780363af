import type { Fold, LightCurve, PeriodRange } from '@offgrid/cli/internal';
import type { TableColumn, TableOptions } from '@offgrid/io';
import type { Periodogram } from '@offgrid/nufft';
import type { Outcome } from '../jobs/job.js';

export interface LightCurveKind {
  reading: TableOptions;
  about: { columns: TableColumn[] };
  /** Columns count from 1, and errors of 0 are none. A period that is left out is chosen from the data. */
  settings: Partial<PeriodRange> & {
    time: number;
    value: number;
    error: number;
    harmonics: number;
    foldPeriod?: number;
  };
  result: Outcome & { curve: LightCurve; range: PeriodRange; periodogram: Periodogram; fold: Fold };
}
