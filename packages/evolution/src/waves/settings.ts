import {
  invalidArgument,
  progressOptionNames,
  readInteger,
  readPositive,
  readTolerance,
  type Progress,
} from '@offgrid/core-wasm/internal';
import { startProgress, type ProgressOptions } from '@offgrid/core-wasm/internal';
import { readReport, unresolvedOptionNames, type Report, type UnresolvedOptions } from '../unresolved.js';

/** `onProgress` and `signal` are for the set-up. */
export interface WaveOptions extends ProgressOptions, UnresolvedOptions {
  /** Along each side of the periodic unit square. */
  elements: number;
  /** The Chebyshev nodes along each side of an element, from 3 to 64. */
  order: number;
  /** The time that `advance` covers. It may span any number of periods. */
  step: number;
  /** The relative error of one step. 1e-9 by default. */
  tolerance?: number;
  /** The highest angular frequency in the data. By default, the highest that the mesh resolves. */
  bandwidth?: number;
}

export const waveOptionNames = [
  'elements',
  'order',
  'step',
  'tolerance',
  'bandwidth',
  ...unresolvedOptionNames,
  ...progressOptionNames,
] as const;

export interface Settings {
  readonly elements: number;
  readonly order: number;
  readonly step: number;
  readonly tolerance: number;
  readonly bandwidth: number | undefined;
  readonly report: Report;
  readonly progress: Progress;
}

/** As in native/waves/fields.c. */
const HIGHEST_ORDER = 64;

export function readSettings(options: WaveOptions): Settings {
  const elements = readInteger(options?.elements, 'elements');
  const order = readInteger(options.order, 'order', 3);
  if (order > HIGHEST_ORDER) {
    throw invalidArgument(`order is ${order}, but can be at most ${HIGHEST_ORDER}; use more elements instead`);
  }
  return {
    elements,
    order,
    step: readModerate(options.step, 'step'),
    tolerance: readTolerance(options.tolerance, 'double'),
    bandwidth: options.bandwidth === undefined ? undefined : readPositive(options.bandwidth, 'bandwidth'),
    report: readReport(options),
    progress: startProgress(options),
  };
}

/** A positive number whose eighth power, which the solves can meet, neither overflows nor underflows. */
export function readModerate(value: unknown, name: string): number {
  const number = readPositive(value, name);
  if (number >= 1e-30 && number <= 1e30) return number;
  throw invalidArgument(`${name} is ${number}, but must lie between 1e-30 and 1e30; change the unit of time`);
}
