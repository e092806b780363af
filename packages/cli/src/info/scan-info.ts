import type { Scan } from '@offgrid/io';
import { axesOf } from '@offgrid/io/internal';
import { angleRangeOf, describeAssumptions, describeScan } from '../ct/describe-scan.js';
import type { Report } from '../frame/command.js';

export function scanInfo(scan: Scan): Report {
  const { format, dataset, stored, layout, rows, views, detectors, flats, darks, values, assumptions } = scan;
  const { shape, type, compression } = stored;
  const axes = axesOf[layout].filter((axis) => shape.length === 3 || axis !== 'slices');
  const packing = compression ? `, compressed with ${compression}` : '';
  return {
    json: {
      kind: 'scan',
      format,
      dataset,
      shape,
      type,
      compression,
      layout,
      rows,
      views,
      detectors,
      flats,
      darks,
      values,
      angles: angleRangeOf(scan),
      assumptions,
    },
    lines: [
      describeScan(scan),
      `${dataset ?? 'the array'} is ${shape.join(' × ')} ${type}, [${axes.join(', ')}]${packing}`,
      ...describeAssumptions(scan),
    ],
  };
}
