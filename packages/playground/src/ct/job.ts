import type { Notes } from '@offgrid/cli/internal';
import { greyRange } from '@offgrid/io/internal';
import { findCenter, reconstruct, removeRings, type RealArray, type Warning } from '@offgrid/tomography';
import { looksLikeFullTurn } from '@offgrid/tomography/internal';
import type { Job, Opened } from '../jobs/job.js';
import { RemarkList } from '../jobs/remarks.js';
import { rememberLast } from '../jobs/remember-last.js';
import { ctCode } from './code.js';
import { takesFilter, type Ct, type Shaded } from './kind.js';
import { exampleRows, fileRows, type ScanRows } from './scan-rows.js';

/** The share of a picture's pixels that may be beyond black, and beyond white. */
const CLIPPED = 1e-3;

export const openCt: Job<Ct> = async (files, reading, notes) =>
  openRows(files.size > 0 ? await fileRows(files, reading, notes) : exampleRows(), notes);

function openRows(scan: ScanRows, notes: Notes): Opened<Ct> {
  const { name, rows, detectors, angles, file } = scan;
  const prepare = rememberLast(({ row, removesRings }: Pick<Ct['settings'], 'row' | 'removesRings'>) => {
    const remarks = new RemarkList();
    const sinogram = scan.sinogramAt(row, remarks);
    return { sinogram: shaded(removesRings ? removeRings(sinogram) : sinogram), remarks };
  });

  const first = { row: Math.floor(rows / 2), removesRings: false };
  const middle = prepare(first).sinogram.array;
  if (file?.scan.anglesFrom === 'default' && looksLikeFullTurn(middle)) {
    notes.warn('the views seem to cover a full turn; set the angles under “How the file is read”');
  }
  const foundCenter = Number(findCenter(middle, { angles, onWarning: warningTo(notes) }).toFixed(2));

  return {
    about: { rows, detectors, foundCenter },
    initial: { ...first, center: foundCenter, filter: 'shepp-logan', method: 'fourier' },
    run(settings, { notes, onProgress }) {
      const { row, removesRings, center, method } = settings;
      const { sinogram, remarks } = prepare({ row, removesRings });
      remarks.repeatTo(notes);
      const options = {
        center,
        method,
        filter: takesFilter(settings) ? settings.filter : undefined,
        size: 'auto',
      } as const;
      const slice = reconstruct(sinogram.array, { angles, ...options, onProgress, onWarning: warningTo(notes) });
      return { name, code: ctCode(scan, settings, options), row, center, sinogram, slice: shaded(slice) };
    },
    dispose: () => file?.scan.dispose(),
  };
}

function shaded(array: RealArray): Shaded {
  return { array, range: greyRange(array.data, CLIPPED) };
}

function warningTo(notes: Notes): (warning: Warning) => void {
  return ({ message }) => notes.warn(message);
}
