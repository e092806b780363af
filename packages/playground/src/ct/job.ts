import type { Notes } from '@offgrid/cli/internal';
import { CLIPPED, greyRange } from '@offgrid/io/internal';
import { findCenter, reconstruct, removeRings, type RealArray, type Warning } from '@offgrid/tomography';
import { looksLikeFullTurn } from '@offgrid/tomography/internal';
import type { Job, Opened } from '../jobs/job.js';
import { RemarkList } from '../jobs/remarks.js';
import { rememberLast } from '../jobs/remember-last.js';
import { ctCode } from './code.js';
import { takesFilter, type Ct, type Shaded } from './kind.js';
import { exampleRows, fileRows, type ScanRows } from './scan-rows.js';

export const openCt: Job<Ct> = async (files, reading, notes) =>
  openRows(files.size > 0 ? await fileRows(files, reading, notes) : exampleRows(), notes);

function openRows(scan: ScanRows, notes: Notes): Opened<Ct> {
  const { name, rows, detectors, angles, file } = scan;
  const prepare = rememberLast(({ row, removesRings }: Pick<Ct['settings'], 'row' | 'removesRings'>) => {
    const remarks = new RemarkList();
    const sinogram = scan.sinogramAt(row, remarks);
    return { sinogram: shaded(removesRings ? removeRings(sinogram) : sinogram), remarks };
  });

  const centerIn = rememberLast((row: number) => {
    const remarks = new RemarkList();
    const { array } = prepare({ row, removesRings: false }).sinogram;
    return { center: Number(findCenter(array, { angles, onWarning: warningTo(remarks) }).toFixed(2)), remarks };
  });

  const first = { row: Math.floor(rows / 2), removesRings: false };
  if (file?.scan.anglesFrom === 'default' && looksLikeFullTurn(prepare(first).sinogram.array)) {
    notes.warn('the views seem to cover a full turn; set the angles under “How the file is read”');
  }

  return {
    about: { rows, detectors, foundCenter: centerIn(first.row).center },
    initial: { ...first, centerRow: first.row, filter: 'shepp-logan', method: 'fourier' },
    run(settings, { notes, onProgress }) {
      const { row, removesRings, centerRow, method } = settings;
      const center = settings.center ?? centerIn(centerRow).center;
      if (settings.center === undefined) centerIn(centerRow).remarks.repeatTo(notes);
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
