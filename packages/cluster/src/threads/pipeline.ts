import type { Slab } from '@offgrid/io';
import type { Findings } from '../scan/tally.js';
import type { MakeBatch, Recipe } from '../slabs/recipe.js';
import { ThreadPool } from './thread-pool.js';

/**
 * Readers fetch the next batches while makers work on theirs, and the calling thread writes what they send. A maker has
 * a module and a plan of its own, so makers never wait for each other as the threads of one kernel do.
 */
export class Pipeline {
  private readonly readers: ThreadPool;
  private readonly makers: ThreadPool;
  private readonly kernelThreads: number;

  /** Where there are fewer makers than `threads`, each spreads its kernels over its share of them. */
  constructor({ makers, readers, threads }: { makers: number; readers: number; threads: number }) {
    this.readers = new ThreadPool(readers);
    this.makers = new ThreadPool(makers);
    this.kernelThreads = Math.max(1, Math.floor(threads / makers));
  }

  makerOf(recipe: Recipe): MakeBatch {
    const { kernelThreads } = this;
    return async (batch, receiver) => {
      const readsAhead = recipe.readsAhead && this.readers.size > 0;
      const slab = readsAhead
        ? await this.readers.call<Slab>({ task: 'read', recipe, batch, kernelThreads })
        : undefined;
      return this.makers.call<Findings>({ task: 'make', recipe, batch: { ...batch, slab }, kernelThreads }, receiver);
    };
  }

  async stop(): Promise<void> {
    await Promise.all([this.readers.stop(), this.makers.stop()]);
  }
}
