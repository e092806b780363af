import { existsSync, readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { withFile } from '../files/file-error.js';
import { pathOfSlice } from '../files/output-names.js';
import { remove, writeJson } from '../files/write-parts.js';
import { eachRow, nameRows, type Rows } from '../rows.js';
import { beginRun, type Opening } from './begin-run.js';
import { differenceOf, readManifest, refuseToMix, type Manifest } from './manifest.js';
import type { Output } from './output.js';
import { draftOf, placesOf, rowsOfPart, sinkOf, slicesDone } from './places.js';
import { moveSlices } from './whole-output.js';

/**
 * A TIFF for each slice. Runs on other rows may share the series. Like any file, a finished series is replaced without
 * asking; but only once all the new slices are made, so that the folder never holds some of each.
 */
export async function openSeries(opening: Opening): Promise<Output> {
  const { output, overwrite } = opening;
  const { rows } = opening.manifest;
  const { resumed, superseded } = surveyParts(opening);
  for (const part of superseded) {
    const { scratch, manifest } = placesOf(output, part);
    for (const path of [scratch, manifest]) await remove(path);
  }
  const paths = eachRow(rows).map((row) => pathOfSlice(output, row));
  if (overwrite) for (const path of paths) await remove(path, { recursive: false });

  const isReplacing = resumed ? resumed.isReplacing : paths.some((path) => existsSync(path)) || undefined;
  const manifest = { ...opening.manifest, isReplacing };
  const places = placesOf(output, rows);
  return {
    sink: sinkOf(output, manifest),
    abandon: await beginRun({ ...opening, manifest }),
    async finish() {
      if (isReplacing) {
        await moveSlices(draftOf(output, rows), output, eachRow(rows));
        await writeJson(places.manifest, opening.manifest, places.scratch);
      }
      await remove(places.scratch);
    },
  };
}

/** Looks at the runs that have written to this series, and throws if an unfinished one is in the way. */
function surveyParts({ output, manifest, overwrite, warn }: Opening): { resumed?: Manifest; superseded: Rows[] } {
  const [from, to] = manifest.rows;
  const names = withFile('write', output, () => readdirSync(dirname(output)));
  const parts = names.map((name) => rowsOfPart(output, name)).filter((part) => part !== undefined);
  const superseded: Rows[] = [];
  let resumed: Manifest | undefined;
  for (const part of parts) {
    const overlaps = part[0] < to && from < part[1];
    const reachesBeyond = part[0] < from || part[1] > to;
    if (overwrite) {
      if (overlaps) superseded.push(part);
      const isKept = (row: number): boolean => (row < from || row >= to) && existsSync(pathOfSlice(output, row));
      if (overlaps && eachRow(part).some(isKept)) {
        warn(`only these rows are overwritten; the series keeps other slices of an earlier run on ${nameRows(part)}`);
      }
      continue;
    }
    const earlier = readManifest(placesOf(output, part).manifest);
    const difference = differenceOf(earlier, manifest);
    if (!difference) {
      resumed = earlier;
      continue;
    }
    const done = slicesDone(output, earlier);
    const isUnfinished = done > 0 && (done < part[1] - part[0] || earlier.isReplacing);
    if (overlaps && isUnfinished) throw refuseToMix(output, difference);
    const unlike = differenceOf({ ...earlier, rows: manifest.rows, phaseRows: manifest.phaseRows }, manifest);
    // A finished run whose slices these only repeat stays on record, so that its other rows are still accounted for.
    if (overlaps && (unlike || !reachesBeyond || done === 0)) superseded.push(part);
    if (unlike && done > 0 && reachesBeyond) {
      warn(`the series keeps slices of a run on ${nameRows(part)}, made with ${unlike}`);
    }
  }
  return { resumed, superseded };
}
