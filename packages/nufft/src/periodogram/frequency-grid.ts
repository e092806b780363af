import { OffgridError } from '@offgrid/core-wasm';
import {
  allocateResult,
  invalidArgument,
  readNumber,
  readPositive,
  readRealVector,
  requireFiniteVector,
  unitRoundoff,
} from '@offgrid/core-wasm/internal';
import type { LombScargleOptions } from './options.js';
import type { Series } from './series.js';

/** The two results then take 1.6 GB. */
export const MOST_FREQUENCIES = 1e8;
/** With more cycles over the span, a double no longer holds a frequency to within a peak's width. */
const MOST_CYCLES = 1e15;

export const automaticGridOptions = ['minFrequency', 'maxFrequency', 'samplesPerPeak', 'nyquistFactor'] as const;

export interface FrequencyGrid {
  readonly frequency: Float64Array;
  readonly highest: number;
  /** From each frequency to the next, if that is the same throughout. */
  readonly step: number | undefined;
}

/** The caller's frequencies, or else Astropy's automatic grid. */
export function frequencyGrid(series: Series, options: LombScargleOptions): FrequencyGrid {
  const grid = options.frequencies === undefined ? automaticGrid(series, options) : callersGrid(options);
  if (grid.highest * series.span > MOST_CYCLES) {
    throw invalidArgument(
      `a frequency of ${grid.highest} makes over 1e15 cycles in the times' span of ${series.span}, ` +
        'which double precision cannot count; check the units',
    );
  }
  return grid;
}

function automaticGrid({ span, samples }: Series, options: LombScargleOptions): FrequencyGrid {
  const step = 1 / span / readPositive(options.samplesPerPeak ?? 5, 'samplesPerPeak');
  const nyquistFactor = readPositive(options.nyquistFactor ?? 5, 'nyquistFactor');
  const low = readNumber(options.minFrequency ?? 0.5 * step, 'minFrequency');
  const high = readNumber(options.maxFrequency ?? nyquistFactor * ((0.5 * samples) / span), 'maxFrequency');
  if (low < 0)
    throw invalidArgument(`minFrequency is ${low}; use 0 or more, since the power is the same at −f as at f`);
  if (high < low) {
    const named = (name: 'minFrequency' | 'maxFrequency'): string =>
      options[name] === undefined ? `the default ${name}` : name;
    throw invalidArgument(
      `${named('maxFrequency')} is ${high}, below ${named('minFrequency')} of ${low}; give both, the lower as minFrequency`,
    );
  }
  const count = 1 + roundToEven((high - low) / step);
  const frequency = allocateGrid(count, 'lower maxFrequency or samplesPerPeak, or search the range in parts');
  for (let k = 0; k < count; k++) frequency[k] = low + step * k;
  return { frequency, highest: frequency[count - 1], step };
}

/** As NumPy rounds. The default grid ends on a tie, so its length depends on this. */
function roundToEven(x: number): number {
  const rounded = Math.round(x);
  return rounded - x === 0.5 && rounded % 2 === 1 ? rounded - 1 : rounded;
}

function callersGrid(options: LombScargleOptions): FrequencyGrid {
  const needless = automaticGridOptions.find((name) => options[name] !== undefined);
  if (needless) throw invalidArgument(`${needless} does not apply when frequencies is given; leave one of them out`);
  const given = readRealVector(options.frequencies, 'frequencies');
  const count = given.length;
  if (count === 0) throw invalidArgument('frequencies is empty; give at least one, or leave it out');
  const frequency = allocateGrid(count, 'search them in parts');
  frequency.set(given);
  requireFiniteVector(frequency, 'frequencies');

  const step = (frequency[count - 1] - frequency[0]) / Math.max(1, count - 1);
  let [highest, unevenness] = [0, 0];
  for (let k = 0; k < count; k++) {
    if (frequency[k] < 0) {
      throw invalidArgument(`frequencies[${k}] is ${frequency[k]}; use 0 or more, since the power is even in f`);
    }
    highest = Math.max(highest, frequency[k]);
    unevenness = Math.max(unevenness, Math.abs(frequency[k] - (frequency[0] + step * k)));
  }
  return { frequency, highest, step: unevenness <= 4 * unitRoundoff.double * highest ? step : undefined };
}

function allocateGrid(count: number, wayOut: string): Float64Array {
  if (count <= MOST_FREQUENCIES) return allocateResult(Float64Array, count, 'the grid');
  throw new OffgridError(
    'too-large',
    `the grid has ${count.toPrecision(3)} frequencies, and a periodogram holds at most 1e8; ${wayOut}`,
  );
}
