import { badFile } from '@offgrid/io/internal';
import { confine } from '../files/root.js';
import { currentBuild, identityOf, readManifest, type Manifest } from '../output/manifest.js';
import type { Sink } from '../output/output.js';
import { placesOf, sinkOf } from '../output/places.js';
import type { Findings } from '../scan/tally.js';
import { recipeOf } from '../slabs/recipe.js';
import { writeBatch } from '../slabs/write-batch.js';
import type { Pipeline } from '../threads/pipeline.js';
import type { SlabJob } from './slab-job.js';

/** Does one job, with every path kept within `root`. */
export async function makeSlab(
  { output, part, run, rows, readsAhead }: SlabJob,
  { root, pipeline }: { root: string; pipeline: Pipeline },
  onProgress: (fraction: number) => void,
): Promise<Findings> {
  const readCurrent = (): Manifest => {
    const manifest = readManifest(confine(root, placesOf(output, part).manifest));
    const hasRows = rows[0] >= manifest.rows[0] && rows[1] <= manifest.rows[1];
    if (identityOf(manifest) === run && manifest.build === currentBuild() && hasRows) return manifest;
    throw badFile(`${output} now belongs to another run`);
  };
  const manifest = readCurrent();
  const files = sinkOf(output, manifest, root);
  const sink: Sink = {
    missing: (span) => files.missing(span),
    async stage(row, body) {
      const { commit, discard } = await files.stage(row, body);
      const commitIfCurrent = async (): Promise<void> => {
        // The output may have been overwritten while the slab was being made.
        readCurrent();
        await commit();
      };
      return { discard, commit: commitIfCurrent };
    },
  };
  const make = pipeline.makerOf(recipeOf(manifest, { output, readsAhead, root }));
  return writeBatch({ rows, isIndivisible: manifest.phaseRows !== undefined, make, sink, onProgress });
}
