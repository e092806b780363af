import { resultArray, type RealDType } from '@offgrid/core-wasm/internal';
import type { Scan } from '@offgrid/io';
import { retrievePhase, toSinograms, type PhaseOptions } from '@offgrid/tomography';
import { phaseReach } from '@offgrid/tomography/internal';
import type { Rows } from '../rows.js';
import { sliceOf, type Corrector, type RealArray } from './corrector.js';

/** Numbers that are filtered at a time. */
const BATCH = 2 ** 22;

/**
 * The transmission of some rows after Paganin's filter, as sinograms. The filter needs the rows around them too, so a
 * few views are read at a time, and only the rows that were asked for are kept.
 */
export function readPhaseSlab(
  { scan, corrector, dtype }: { scan: Scan; corrector: Corrector; dtype: RealDType },
  [from, to]: Rows,
  options: PhaseOptions,
): RealArray {
  const { views, detectors } = scan;
  const reach = phaseReach(options);
  const [top, bottom] = [Math.max(0, from - reach), Math.min(scan.rows, to + reach)];
  const result = resultArray([to - from, views, detectors], dtype);
  // The flats are read and averaged again for each batch, which should not be most of the work.
  const step = Math.max(Math.ceil(BATCH / ((bottom - top) * detectors)), scan.flats + scan.darks);
  for (let view = 0; view < views; view += step) {
    const slab = scan.read(top, bottom, { dtype, views: [view, Math.min(views, view + step)] });
    for (let index = 0; index < bottom - top; index++) {
      sliceOf(slab.sinograms, index).data.set(corrector.transmissionOf(slab, index, { row: top, view }).data);
    }
    // `toSinograms` swaps the first two axes, so it also turns sinograms into projections.
    const filtered = toSinograms(retrievePhase(toSinograms(slab.sinograms), options));
    for (let row = from; row < to; row++) {
      sliceOf(result, row - from).data.set(sliceOf(filtered, row - top).data, view * detectors);
    }
  }
  return result;
}
