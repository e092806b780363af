import type { ErrorCode } from '@offgrid/core-wasm';
import type { Batch, Recipe } from '../slabs/recipe.js';

export interface Request {
  /** `read` answers with the batch's slab, and `make` with its slices and then its findings. */
  task: 'read' | 'make';
  recipe: Recipe;
  batch: Batch;
  /** The threads that share each kernel. */
  kernelThreads: number;
}

/** An error loses its class between threads, so a failure goes as its parts. */
export type Reply =
  | { kind: 'progress'; slices: number }
  | { kind: 'slice'; row: number; body: Uint8Array }
  | { kind: 'done'; result: unknown }
  | { kind: 'failed'; code: ErrorCode | undefined; message: string };
