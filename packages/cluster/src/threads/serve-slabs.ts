// The program of a thread. It is built as `slab-thread.js`, beside the code that starts it.
import { parentPort, type MessagePort } from 'node:worker_threads';
import { OffgridError, useThreads } from '@offgrid/core-wasm';
import type { Scan } from '@offgrid/io';
import { buffersOf } from '../buffers.js';
import { dtypeFor } from '../scan/settings.js';
import { Sinograms } from '../scan/sinograms.js';
import { openRecipe, type Receiver, type Recipe } from '../slabs/recipe.js';
import { SliceMaker } from '../slabs/slice-maker.js';
import type { Reply, Request } from './messages.js';

const port = parentPort as MessagePort;
const reply = (message: Reply, moved?: ArrayBuffer[]): void => port.postMessage(message, moved);

/** The scan and the plan are kept for as long as the batches are of one run. */
let current: { key: string; scan: Scan; maker?: SliceMaker } | undefined;

const receiver: Receiver = {
  slice: (row, body) => reply({ kind: 'slice', row, body }, [body.buffer as ArrayBuffer]),
  progress: (slices) => reply({ kind: 'progress', slices }),
};

port.on('message', (request: Request) => {
  serve(request).catch((error: Error) => {
    close();
    reply({ kind: 'failed', code: error instanceof OffgridError ? error.code : undefined, message: error.message });
  });
});

async function serve({ task, recipe, batch, kernelThreads }: Request): Promise<void> {
  const run = await open(recipe);
  if (task === 'read') {
    const slab = run.scan.read(...batch.rows, { dtype: dtypeFor(run.scan, recipe.settings) });
    return reply({ kind: 'done', result: slab }, buffersOf(slab));
  }
  await useThreads(kernelThreads);
  // The thread that began the run has made the same plan, and given its warnings.
  run.maker ??= new SliceMaker(new Sinograms(run.scan, recipe.settings), recipe.settings, () => undefined);
  reply({ kind: 'done', result: await run.maker.make(recipe, batch, receiver) });
}

async function open(recipe: Recipe): Promise<NonNullable<typeof current>> {
  const key = JSON.stringify(recipe);
  if (current?.key !== key) close();
  return (current ??= { key, scan: await openRecipe(recipe) });
}

function close(): void {
  current?.maker?.[Symbol.dispose]();
  current?.scan.dispose();
  current = undefined;
}
