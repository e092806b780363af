import { hostname } from 'node:os';
import { Worker, type Job } from 'bullmq';
import { currentBuild } from '../output/manifest.js';
import { nameRows } from '../rows.js';
import type { Findings } from '../scan/tally.js';
import { readersFor } from '../slabs/schedule.js';
import type { VolumeWorker } from '../start-worker.js';
import { Pipeline } from '../threads/pipeline.js';
import { counted } from '../words.js';
import { briefly, connect, watchConnection } from './connect.js';
import { makeSlab } from './make-slab.js';
import { RedisAddress } from './redis-address.js';
import { queueName, readSlabJob } from './slab-job.js';

/** Milliseconds: between two reports of a slab's progress, and without work before the threads give their memory back. */
const [REPORT_PAUSE, IDLE_TIME] = [1000, 30_000];
/** A slab that outlives this many workers may be what kills them. */
const MOST_STALLS = 3;

export interface Service {
  redis: string;
  root: string;
  threads: number;
  stalledAfter: number;
  note(message: string): void;
  warn(message: string): void;
}

/** Slabs are made on other threads, so this one is always free to renew their locks. */
export async function serveQueue({ redis, root, threads, stalledAfter, note, warn }: Service): Promise<VolumeWorker> {
  const address = new RedisAddress(redis);
  const client = await connect(address);
  const crew = { makers: threads, readers: readersFor(threads), threads };
  const counts = { made: 0, failed: 0 };
  const inHand = new Set<Promise<unknown>>();
  let pipeline = new Pipeline(crew);
  const idle = setTimeout(() => {
    if (inHand.size > 0) return;
    void pipeline.stop();
    pipeline = new Pipeline(crew);
  }, IDLE_TIME);

  const serve = async (job: Job): Promise<Findings> => {
    const start = performance.now();
    let label = `job ${job.id}`;
    let reported = start;
    try {
      const slab = readSlabJob(job.data);
      label = `${nameRows(slab.rows)} of ${slab.output}`;
      const findings = await makeSlab(slab, { root, pipeline }, (fraction) => {
        if (performance.now() - reported < REPORT_PAUSE) return;
        reported = performance.now();
        job.updateProgress(fraction).catch(() => undefined);
      });
      counts.made++;
      note(`made ${label} in ${((performance.now() - start) / 1000).toFixed(2)} s`);
      return findings;
    } catch (error) {
      counts.failed++;
      warn(`${label} failed: ${(error as Error).message}`);
      throw new Error(`${(error as Error).message} (on ${hostname()})`, { cause: error });
    }
  };
  const track = (job: Job): Promise<Findings> => {
    const work = serve(job).finally(() => {
      inHand.delete(work);
      idle.refresh();
    });
    inHand.add(work);
    return work;
  };

  const worker = new Worker(queueName(), track, {
    connection: client,
    concurrency: crew.makers + crew.readers,
    lockDuration: Math.ceil(1000 * stalledAfter),
    stalledInterval: Math.ceil((1000 * stalledAfter) / 3),
    maxStalledCount: MOST_STALLS,
    runRetryDelay: 1000,
  });
  const unwatch = watchConnection(
    client,
    () => warn(`lost Redis at ${address.name}; trying again`),
    () => note(`Redis at ${address.name} is back`),
  );
  // While Redis is away, every attempt to reach it is an error.
  worker.on('error', (error) => client.status === 'ready' && warn(address.reasonOf(error)));
  await briefly(worker.waitUntilReady());
  note(`serving ${root} for Redis at ${address.name}, on ${counted(threads, 'thread')} of build ${currentBuild()}`);

  const close = async (): Promise<typeof counts> => {
    unwatch();
    const closing = worker.close().catch(() => undefined);
    while (inHand.size > 0) await Promise.allSettled(inHand);
    await briefly(closing);
    await briefly(worker.disconnect());
    client.disconnect();
    clearTimeout(idle);
    await pipeline.stop();
    return counts;
  };
  let closed: Promise<typeof counts> | undefined;
  return { close: () => (closed ??= close()) };
}
