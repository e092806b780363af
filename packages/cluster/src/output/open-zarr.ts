import { existsSync, readdirSync } from 'node:fs';
import { rmdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { badFile } from '@offgrid/io/internal';
import { withFile } from '../files/file-error.js';
import { remove, writeJson } from '../files/write-parts.js';
import { beginRun, type Opening } from './begin-run.js';
import { differenceOf, readManifest, refuseToMix } from './manifest.js';
import type { Output } from './output.js';
import { placesOf, sinkOf, slicesDone } from './places.js';
import { zarrMetadata } from './zarr-metadata.js';

/** An OME-Zarr image with a chunk for each slice. It has no metadata, and so opens in no reader, until it is whole. */
export async function openZarr(opening: Opening): Promise<Output> {
  const { output, manifest } = opening;
  const { rows } = manifest;
  const { scratch } = placesOf(output, rows);
  const metadata = Object.entries(zarrMetadata(manifest));
  const sink = sinkOf(output, manifest);

  const isResumed = canResume(opening);
  if (!isResumed || sink.missing(rows).length > 0) {
    for (const [name] of metadata.toReversed()) await remove(join(output, name));
  }
  // The scratch folder goes first, so that a worker of the earlier run has nothing left to rename.
  if (!isResumed) for (const folder of [scratch, join(output, '0')]) await remove(folder);
  const undo = await beginRun(opening);
  return {
    sink,
    async finish() {
      for (const [name, value] of metadata) await writeJson(join(output, name), value, scratch);
      await remove(scratch);
    },
    async abandon() {
      await undo();
      if (existsSync(placesOf(output, rows).manifest)) return;
      await remove(join(output, '0'));
      await rmdir(output).catch(() => undefined);
    },
  };
}

/** Whether the folder holds this same run. It throws if it holds anything else that must be kept. */
function canResume({ output, manifest, overwrite }: Opening): boolean {
  const places = placesOf(output, manifest.rows);
  if (!existsSync(places.manifest)) {
    const names = existsSync(output) ? withFile('write', output, () => readdirSync(output)) : [];
    if (names.every((name) => name === basename(places.scratch))) return false;
    throw badFile(
      `cannot write ${output}: it holds files that offgrid did not write; remove it, or choose another name`,
    );
  }
  if (overwrite) return false;
  const earlier = readManifest(places.manifest);
  const difference = differenceOf(earlier, manifest);
  if (difference && slicesDone(output, earlier) > 0) throw refuseToMix(output, difference);
  return !difference;
}
