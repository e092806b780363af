import { kernels, precisionOf, rowTasks, type Jobs, type Reals } from '@offgrid/core-wasm/internal';

/** Rows in the module, complex unless `real`. The steps count elements. */
export interface Rows {
  readonly data: Reals;
  readonly rowStep: number;
  /** Default 1. */
  readonly step?: number;
  readonly real?: boolean;
}

export interface Modulation {
  readonly rows: number;
  readonly count: number;
  /** Complex: `count` of them that all rows share, or a row of them for each. */
  readonly factors: Reals;
  readonly conjugate: boolean;
  /** Default 1. */
  readonly scale?: number;
  /** A complex target's rows are filled up to this length with zeros. */
  readonly padded?: number;
}

/** Copies rows, multiplying each element by a factor. A real target receives the real part. */
export function modulate(source: Rows, target: Rows, modulation: Modulation): void {
  const { rows, count, factors, conjugate, scale = 1, padded = 0 } = modulation;
  const { chunk, tasks } = rowTasks(rows, count);
  const factorRowStep = factors.length > 2 * count ? 2 * count : 0;
  const sides = { source: inReals(source), target: inReals(target) };
  const job = { ...sides, rows, count, factors, factorRowStep, conjugate, scale, padded, chunk };
  kernels[precisionOf(factors)].modulateRows(job, tasks);
}

function inReals({ data, rowStep, step = 1, real = false }: Rows): Jobs['modulateRows']['source'] {
  const width = real ? 1 : 2;
  return { data, rowStep: width * rowStep, step: width * step, isReal: real };
}
