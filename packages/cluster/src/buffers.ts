import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type { Slab } from '@offgrid/io';

let nowhere: MessagePort | undefined;

/**
 * Frees the memory behind arrays now, and leaves them empty. The collector would let several slabs pile up on each
 * thread first, and the longer a run, the higher its worst pile.
 */
export function release(buffers: readonly ArrayBufferLike[]): void {
  // Node 20 has no `ArrayBuffer.transfer`, but what is moved into a closed port is dropped at once.
  if (!nowhere) (nowhere = new MessageChannel().port1).close();
  nowhere.postMessage(undefined, buffers as ArrayBuffer[]);
}

/** To move a slab between threads without copying it, or to release it. */
export function buffersOf(slab: Slab | undefined): ArrayBuffer[] {
  return [slab?.sinograms, slab?.flats, slab?.darks].flatMap((array) =>
    array ? [array.data.buffer as ArrayBuffer] : [],
  );
}
