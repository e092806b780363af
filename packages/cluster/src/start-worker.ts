import { availableParallelism } from 'node:os';
import { checkOptions, invalidArgument, quote, readInteger, readPositive } from '@offgrid/core-wasm/internal';
import { readRoot } from './files/root.js';
import { readListeners } from './observer.js';

export interface WorkerOptions {
  /** `redis://[USER:PASSWORD@]HOST[:PORT][/DATABASE]`, or `rediss://` for TLS. */
  redis: string;
  /** The folder that holds the scans and the outputs. Nothing outside it is read or written. */
  root: string;
  /** Default: every core. */
  threads?: number;
  /** The seconds of silence after which this worker's slabs go to another. Default: 15. */
  stalledAfter?: number;
  /** Takes a line for each slab that is made. */
  onNote?: (message: string) => void;
  /** Takes failed slabs and lost connections. Default: `console.warn`. */
  onWarning?: (warning: { message: string }) => void;
}

export interface VolumeWorker {
  /** Takes no more slabs, finishes those in hand, and gives the counts of jobs made and failed. */
  close(): Promise<{ made: number; failed: number }>;
}

/**
 * Makes slabs for whoever submits a volume to the same Redis, until it is closed. It resolves once it is connected.
 *
 * @example
 * const worker = await startWorker({ redis: 'redis://head-node', root: '/data' });
 * process.once('SIGTERM', () => worker.close());
 */
export async function startWorker(options: WorkerOptions): Promise<VolumeWorker> {
  checkOptions(options, ['redis', 'root', 'threads', 'stalledAfter', 'onNote', 'onWarning'], 'startWorker');
  const { redis, root, threads = availableParallelism(), stalledAfter = 15 } = { ...options };
  if (typeof root !== 'string') throw invalidArgument(`root must be the path of a folder, but is ${quote(root)}`);
  const service = {
    redis,
    root: readRoot(root),
    threads: readInteger(threads, 'threads'),
    stalledAfter: readPositive(stalledAfter, 'stalledAfter'),
    ...readListeners(options),
  };
  return (await import('./queue/serve-queue.js')).serveQueue(service);
}
