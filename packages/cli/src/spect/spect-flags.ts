import { attenuatedMethodNames, postFilterNames } from '@offgrid/tomography/internal';
import { reconstructFlags } from '../ct/reconstruct-flags.js';
import type { FlagValues, Flags } from '../frame/command.js';
import { anyText, finiteNumber, listOf, nonNegativeNumber, oddInteger, oneOf } from '../frame/parsers.js';
import { positiveInteger, positiveNumber } from '../frame/parsers.js';
import { tableFlags } from '../tables/table-flags.js';

const { rows, angles, angleUnit, angleColumn, size, tolerance, range } = reconstructFlags;

export const spectFlags = {
  attenuation: { value: 'MAP', help: 'in 1/cm, centred on the axis: NPY, TIFF or Interfile', parse: anyText },
  attenuationPixelSize: {
    value: 'MM[,MM]',
    help: "the width of the map's pixels, and the spacing of its slices (default: its header's, or the image's)",
    parse: listOf(positiveNumber, [1, 2]),
  },
  check: { help: 'also measure how far the views are from any that the map could produce' },

  rows,
  energyWindow: { value: 'N', help: 'counted from 1 (default: 1)', parse: positiveInteger },
  angles: { ...angles, help: `${angles.help} (default: the header's, or 0:360)` },
  angleUnit,
  angleColumn,
  ...tableFlags,
  center: { value: 'N', help: 'the column of the axis, counted from 0 (default: the middle)', parse: finiteNumber },
  pixelSize: { value: 'MM', help: "the width of a detector column (default: the header's)", parse: positiveNumber },
  layout: {
    value: 'LAYOUT',
    help: 'for NPY: sinograms [slices, angles, detectors], the default, or projections [angles, slices, detectors]',
    parse: oneOf(['sinograms', 'projections']),
  },

  method: {
    value: 'M',
    help: `${attenuatedMethodNames.join(', ')} (default: osem)`,
    parse: oneOf(attenuatedMethodNames),
  },
  iterations: {
    value: 'N',
    help: 'for osem (default: 8) and iterative (default: until it converges)',
    parse: positiveInteger,
  },
  subsets: { value: 'N', help: 'for osem (default: up to 10)', parse: positiveInteger },
  filter: { value: 'F', help: `for all but osem: ${postFilterNames.join(', ')}`, parse: oneOf(postFilterNames) },
  cutoff: { value: 'SHARE', help: 'where the filter ends, as a share of the Nyquist frequency', parse: positiveNumber },
  regularization: { value: 'W', help: "for iterative: Tikhonov's weight, in square pixels", parse: nonNegativeNumber },
  modes: {
    value: 'N',
    help: 'for fast: the Fourier modes of the weight (default: by the tolerance)',
    parse: oddInteger,
  },
  size,
  tolerance,
  range,
} as const satisfies Flags;

export type SpectFlags = FlagValues<typeof spectFlags>;
