import { OffgridError } from '@offgrid/core-wasm';
import { rangeOf, tabulate } from '@offgrid/core-wasm/internal';
import { describeColumn } from '@offgrid/io/internal';
import type { GaussianMixture } from '@offgrid/mixture';
import type { Notes } from '../frame/terminal.js';
import type { Observations } from './observations.js';

export type Range = readonly [low: number, high: number];

export interface Grid {
  /** The places along one axis or two. */
  readonly axes: Float64Array[];
  /** The density, with the last axis running fastest. */
  readonly values: Float64Array;
}

export interface GridChoices {
  readonly ranges: readonly Range[] | undefined;
  /** Places along each axis. */
  readonly count: number;
  /** The kernel's standard deviation along each axis. */
  readonly deviations: readonly number[];
}

/** The default range ends this many kernel widths beyond the data. */
const MARGIN = 3;
const MOST_PLACES = 2048 ** 2;

export function densityOnGrid(
  density: GaussianMixture,
  observations: Observations,
  choices: GridChoices,
  notes: Notes,
): Grid {
  const { count, deviations } = choices;
  const d = density.dimension;
  if (count ** d > MOST_PLACES) {
    throw new OffgridError(
      'too-large',
      `--grid ${count} is over the limit of ${MOST_PLACES ** (1 / d)}; ask for fewer`,
    );
  }
  const axes = observations.values.map((column, k) => {
    const [least, greatest] = rangeOf(column);
    const [low, high] = choices.ranges?.[k] ?? [least - MARGIN * deviations[k], greatest + MARGIN * deviations[k]];
    if (high - low > 2 * deviations[k] * (count - 1)) {
      const column = describeColumn(observations.columns[k]);
      notes.warn(
        `the grid along ${column} is coarser than the kernel, and may miss peaks; narrow --range or raise --grid`,
      );
    }
    return tabulate(count, (i) => low * (1 - i / (count - 1)) + high * (i / (count - 1)));
  });
  const data =
    d === 1
      ? axes[0]
      : tabulate(2 * count ** 2, (i) => (i % 2 ? axes[1][(i >> 1) % count] : axes[0][Math.floor(i / 2 / count)]));
  const values = density.evaluate({ data, shape: [count ** d, d], dtype: 'float64' });
  // A reduced estimate may dip below 0 by its tolerance.
  return { axes, values: values.map((value) => Math.max(value, 0)) };
}
