import { resultArray } from '@offgrid/core-wasm/internal';
import { findCenter } from '@offgrid/tomography';
import type { Observer } from '../observer.js';
import type { Rows } from '../rows.js';
import { sliceOf } from './corrector.js';
import type { Sinograms } from './sinograms.js';

/** Rows that are pooled against noise. */
const POOLED = 4;
/** Where among the rows to look, in turn, since the sample need not reach the middle. */
const PLACES = [1 / 2, 1 / 4, 3 / 4];

/** The axis's column, from a few of the rows between `from` and `to`. */
export function locateCenter(sinograms: Sinograms, [from, to]: Rows, observer: Observer): number {
  const { angles, views, detectors } = sinograms.scan;
  const count = Math.min(POOLED, to - from);
  const pool = resultArray([count, views, detectors], sinograms.dtype);
  let unsure: { center: number; doubt: string } | undefined;
  for (const first of new Set(PLACES.map((place) => from + Math.round(place * (to - from - count))))) {
    using loaded = sinograms.load([first, first + count]);
    for (let i = 0; i < count; i++) sliceOf(pool, i).data.set(loaded.sinogramAt(first + i).data);
    let doubt: string | undefined;
    const center = findCenter(pool, { angles, onWarning: ({ message }) => (doubt = message) });
    if (doubt === undefined) return center;
    unsure ??= { center, doubt };
  }
  const { center, doubt } = unsure as { center: number; doubt: string };
  observer.warn(`${doubt} (--center)`);
  return center;
}
