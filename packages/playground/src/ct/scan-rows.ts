import { counted, type Notes } from '@offgrid/cli/internal';
import type { ByteSource, Scan, ScanOptions } from '@offgrid/io';
import { evenAngles, minusLog, type RealArray } from '@offgrid/tomography';
import { toTransmission } from '@offgrid/tomography/internal';
import type { Files } from '../jobs/job.js';
import { EXAMPLE } from '../jobs/names.js';
import { exampleSinogram } from './example.js';
import { EXAMPLE_VIEWS, angleRanges, type Ct } from './kind.js';
import { openDroppedScan, type DroppedScan } from './open-dropped-scan.js';

/** A file or the example, as rows of line integrals. */
export interface ScanRows extends Pick<Scan, 'rows' | 'detectors' | 'angles'> {
  name: string;
  file?: DroppedScan & { options: ScanOptions };
  sinogramAt(row: number, notes: Notes): RealArray;
}

export function exampleRows(): ScanRows {
  const angles = evenAngles(EXAMPLE_VIEWS);
  return { name: EXAMPLE, rows: 65, detectors: 384, angles, sinogramAt: (row) => exampleSinogram(row, angles) };
}

export async function fileRows(files: Files<ByteSource>, reading: Ct['reading'], notes: Notes): Promise<ScanRows> {
  const angles = reading.angles && angleRanges[reading.angles];
  const options = { ...reading, angles, angleUnit: angles ? 'degrees' : reading.angleUnit } as const;
  const file = await openDroppedScan(files, options);
  const { scan, name } = file;
  const { format, views, rows, detectors, flats, darks } = scan;
  const references = flats + darks > 0 ? `, with ${counted(flats, 'flat')} and ${counted(darks, 'dark')}` : '';
  notes.note(`${format}: ${counted(views, 'view')} of ${rows} × ${detectors}${references}`);
  for (const { message } of scan.assumptions) notes.note(`assumed ${message}`);
  if (rows > 4 * views && scan.assumptions.some(({ option }) => option === 'layout')) {
    notes.warn(`${rows} rows of only ${views} views is unusual; check the axes under “How the file is read”`);
  }
  const sinogramAt: ScanRows['sinogramAt'] = (...args) => readLineIntegrals(scan, ...args);
  return { name, rows, detectors, angles: scan.angles, file: { ...file, options }, sinogramAt };
}

/** The steps are those that `code.ts` writes out. */
function readLineIntegrals(scan: Scan, row: number, notes: Notes): RealArray {
  const slab = scan.read(row, row + 1);
  const [counts, flats, darks] = [slab.sinograms, slab.flats, slab.darks].map(
    (stack) => stack && { ...stack, shape: stack.shape.slice(1) },
  ) as [RealArray, RealArray?, RealArray?];
  if (scan.values === 'line-integrals') return counts;
  const isTransmission = scan.values === 'transmission';
  const corrected = toTransmission(counts, {
    flats,
    darks,
    isTransmission,
    onWarning: ({ message }) => notes.warn(message),
  });
  if ('deadPixels' in corrected && corrected.deadPixels > 0) {
    notes.warn(`interpolated ${counted(corrected.deadPixels, 'dead pixel')} of ${scan.detectors} in this row`);
  }
  if (corrected.badSamples > 0) notes.note(`interpolated ${counted(corrected.badSamples, 'dead sample')}`);
  return minusLog(corrected.transmission);
}
