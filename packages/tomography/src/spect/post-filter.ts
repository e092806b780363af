import {
  Scope,
  invalidArgument,
  precisionOf,
  quote,
  readChoice,
  readPositive,
  tabulate,
} from '@offgrid/core-wasm/internal';
import { transformLines, weighComplex, type Precision, type Reals } from '@offgrid/core-wasm/internal';
import { filterWindows, type Filter } from '../filter/filters.js';
import { halfCount, halfWeights, nextPeriod } from '../projection/half-spectrum.js';

export type PostFilter = Exclude<Filter, 'none'> | 'butterworth';

/** The gain at the share u of the cutoff. Butterworth's is of order 5, and is 1/√2 at the cutoff. */
const gains: Record<PostFilter, (u: number) => number> = {
  ...filterWindows,
  butterworth: (u) => 1 / Math.sqrt(1 + u ** 10),
};

export const postFilterNames = Object.keys(gains) as PostFilter[];

export interface PostFilterOptions {
  /** Smooths the image, against noise. Default: `'ramp'`, which leaves it as it is. */
  filter?: PostFilter;
  /** Where the filter ends, as a share of half a cycle per pixel. Default: 1, or 0.5 for `'butterworth'`. */
  cutoff?: number;
}

/** The gain at each share of the Nyquist frequency, or nothing if the image is to be left alone. */
export function readPostFilter(options: PostFilterOptions): ((u: number) => number) | undefined {
  const filter = readChoice(options.filter ?? 'ramp', postFilterNames, 'filter');
  const cutoff = readPositive(options.cutoff ?? (filter === 'butterworth' ? 0.5 : 1), 'cutoff');
  if (cutoff > 1) throw invalidArgument(`cutoff is ${quote(cutoff)}; give a share of the Nyquist frequency, up to 1`);
  if (filter === 'ramp' && cutoff === 1) return undefined;
  return (u) => (u > cutoff && filter !== 'butterworth' ? 0 : gains[filter](u / cutoff));
}

/** Filters images in place, the same in every direction. Filtering the views would spoil the attenuation's correction. */
export function postFilter(
  scope: Scope,
  precision: Precision,
  size: number,
  gain: (u: number) => number,
): (image: Reals) => void {
  const length = nextPeriod(1.25 * size + 16);
  const count = halfCount(length);
  const weights = halfWeights(length);
  const response = scope.copyReals(
    precision,
    tabulate(length * count, (i) => {
      const [row, k] = [Math.floor(i / count), i % count];
      return (gain((2 * Math.hypot(Math.min(row, length - row), k)) / length) * weights[k]) / length;
    }),
  );
  return (image) => {
    using temporary = new Scope();
    const data = temporary.complexes(precisionOf(image), length * count);
    const [pixels, rows] = [
      { data: image, real: true, count: size },
      { data, count },
    ];
    const [short, whole] = [size, length].map((height) => ({ data, count: height, step: count, innerStep: 1 }));
    transformLines({ length, sign: -1, source: pixels, target: rows, innerCount: size });
    transformLines({ length, sign: -1, source: short, target: whole, innerCount: count });
    weighComplex(data, response, data);
    transformLines({ length, sign: 1, source: whole, target: short, innerCount: count });
    transformLines({ length, sign: 1, source: rows, target: pixels, innerCount: size });
  };
}
