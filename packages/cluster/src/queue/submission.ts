import { OffgridError } from '@offgrid/core-wasm';
import { badFile } from '@offgrid/io/internal';
import type { Queue, QueueEvents } from 'bullmq';
import type { Redis } from 'ioredis';
import { portablePath } from '../files/root.js';
import type { Observer } from '../observer.js';
import { currentBuild, digestOf, identityOf, type Manifest } from '../output/manifest.js';
import type { Sink } from '../output/output.js';
import { nameRows } from '../rows.js';
import type { Findings, Tally } from '../scan/tally.js';
import type { PendingBatch, ReportBatch } from '../slabs/batch-progress.js';
import { abortedBy } from '../slabs/run-locally.js';
import { counted } from '../words.js';
import { briefly, watchConnection } from './connect.js';
import type { RedisAddress } from './redis-address.js';
import { JOB_VERSION, type SlabJob } from './slab-job.js';

const ATTEMPTS = 3;
/** A job whose submitter was killed is forgotten after this many seconds. */
const KEPT = { age: 24 * 3600 };
const jobOptions = {
  attempts: ATTEMPTS,
  backoff: { type: 'exponential', delay: 500 },
  removeOnComplete: KEPT,
  removeOnFail: KEPT,
};
/** So many failures have a common cause, such as a full disk, and the other slabs are not worth trying. */
const MOST_FAILURES = 8;
/** Milliseconds: between two looks at every job, for Redis to come back, and for a finished slab to show on a network disk. */
const [SWEEP_PAUSE, LONGEST_OUTAGE, LONGEST_LAG] = [3000, 120_000, 90_000];

export interface QueuedRun {
  output: string;
  manifest: Manifest;
  readsAhead: boolean;
  batches: readonly PendingBatch[];
  sink: Sink;
  tally: Tally;
  report: ReportBatch;
  observer: Observer;
  signal?: AbortSignal;
}

export interface Link {
  address: RedisAddress;
  client: Redis;
  queue: Queue;
  events: QueueEvents;
}

interface Entry {
  batch: PendingBatch;
  job: SlabJob;
  /** When a worker was first known to have made it. */
  madeAt?: number;
}

/**
 * Keeps the queue supplied with the batches that the disk lacks, until it lacks none. Events only make that prompt:
 * a regular sweep finds whatever they missed, and puts back the jobs that a restarted Redis has forgotten.
 */
export class Submission {
  private readonly pending = new Map<string, Entry>();
  private readonly failures: { batch: PendingBatch; reason: string }[] = [];
  private isWaiting = false;
  private isSweeping = false;
  private isOver = false;
  private end: (error?: unknown) => void = () => undefined;

  constructor(
    private readonly link: Link,
    private readonly run: QueuedRun,
  ) {
    const { manifest, readsAhead } = run;
    const [output, identity] = [portablePath(run.output), identityOf(manifest)];
    // The same command gives the same names, so it takes up the jobs of a submitter that was killed.
    const prefix = digestOf(`${identity} ${output}`);
    for (const batch of run.batches) {
      const job = {
        version: JOB_VERSION,
        output,
        part: manifest.rows,
        run: identity,
        rows: batch.rows,
        readsAhead,
      } as const;
      this.pending.set(`${prefix}-${batch.rows.join('-')}`, { batch, job });
    }
  }

  async follow(): Promise<void> {
    const { address, queue } = this.link;
    const ids = [...this.pending.keys()];
    const ended = new Promise<void>((resolve, reject) => (this.end = (error) => (error ? reject(error) : resolve())));
    const stopListening = this.listen();
    const sweeps = setInterval(() => this.attempt(() => this.sweep()), SWEEP_PAUSE);
    this.attempt(() => this.sweep({ isFirst: true }));
    try {
      await ended;
    } catch (error) {
      if (error instanceof OffgridError) throw error;
      throw badFile(`the queue at ${address.name} failed: ${address.reasonOf(error)}; run the command again to resume`);
    } finally {
      this.isOver = true;
      clearInterval(sweeps);
      stopListening();
      // Jobs that are in a worker's hands are locked, and stay.
      await briefly(Promise.all(ids.map((id) => queue.remove(id))));
    }
  }

  private listen(): () => void {
    const { address, client, events } = this.link;
    const { observer, signal, report } = this.run;
    events.on('completed', ({ jobId, returnvalue }) => this.attempt(() => this.onMade(jobId, returnvalue)));
    events.on('failed', ({ jobId, failedReason }) => this.attempt(() => this.onFailed(jobId, failedReason)));
    events.on('progress', ({ jobId, data }) => {
      const entry = this.pending.get(jobId);
      if (entry) this.attempt(() => report(entry.batch, Number(data)));
    });

    let outage: NodeJS.Timeout | undefined;
    const giveUp = (): void =>
      this.end(
        badFile(
          `Redis at ${address.name} has been gone for ${LONGEST_OUTAGE / 1000} s; start it, and run the command again to resume`,
        ),
      );
    const unwatch = watchConnection(
      client,
      () => {
        observer.note(`lost Redis at ${address.name}; trying again`);
        outage = setTimeout(giveUp, LONGEST_OUTAGE);
      },
      () => {
        clearTimeout(outage);
        observer.note(`Redis at ${address.name} is back`);
        this.attempt(() => this.sweep());
      },
    );
    const abort = (): void => this.end(abortedBy(signal));
    signal?.addEventListener('abort', abort);
    if (signal?.aborted) abort();
    return () => {
      unwatch();
      clearTimeout(outage);
      signal?.removeEventListener('abort', abort);
    };
  }

  /** Runs a step that nobody awaits. Its failure ends the submission. */
  private attempt(step: () => unknown): void {
    if (!this.isOver) (async () => step())().catch((error) => this.end(error));
  }

  private async sweep({ isFirst } = { isFirst: false }): Promise<void> {
    if (this.isSweeping) return;
    this.isSweeping = true;
    const { queue, events } = this.link;
    await events.waitUntilReady();
    const absent = await Promise.all([...this.pending.keys()].map((id) => this.isAbsent(id, isFirst)));
    const jobs = [...this.pending].filter(([id]) => absent.includes(id));
    if (this.isOver) return;
    await queue.addBulk(jobs.map(([jobId, { job }]) => ({ name: 'slab', data: job, opts: { ...jobOptions, jobId } })));
    if (isFirst) this.run.observer.note(`queued ${counted(this.pending.size, 'slab')} at ${this.link.address.name}`);
    await this.sayIfWaiting();
    this.isSweeping = false;
  }

  /** Acts on a job's state, and gives its name back if the queue does not have it. */
  private async isAbsent(id: string, isFirst: boolean): Promise<string | undefined> {
    const { queue } = this.link;
    const state = await queue.getJobState(id);
    if (state === 'unknown') return id;
    if (state !== 'completed' && state !== 'failed') return undefined;
    // What became of it under an earlier submitter says nothing about now: the disk may have been cleared since.
    if (isFirst) return queue.remove(id).then(() => id);
    const job = await queue.getJob(id);
    if (job && state === 'completed') this.onMade(id, job.returnvalue);
    if (job && state === 'failed') this.onFailed(id, job.failedReason);
    return undefined;
  }

  private async sayIfWaiting(): Promise<void> {
    const { queue, address } = this.link;
    // A server may forbid the listing of clients. Then only a job in hand shows that there is a worker.
    const hasWorker = await queue.getWorkers().then(
      (clients) => clients.some(({ db }) => Number(db) === address.database),
      async () => (await queue.getActiveCount()) > 0,
    );
    if (!hasWorker && !this.isWaiting && !this.isOver) {
      this.run.observer.note(
        `waiting for a worker of build ${currentBuild()}; start one with \`offgrid worker --redis URL --root DIR\``,
      );
    }
    this.isWaiting = !hasWorker;
  }

  private onMade(id: string, findings: unknown): void {
    const entry = this.pending.get(id);
    if (!entry) return;
    const { sink, tally, report } = this.run;
    if (entry.madeAt === undefined) tally.add(findings as Findings);
    entry.madeAt ??= performance.now();
    report(entry.batch, 1);
    if (sink.missing(entry.batch.rows).length === 0) this.settle(id);
    else if (performance.now() - entry.madeAt > LONGEST_LAG) {
      this.onFailed(id, 'a worker made them, but they are not here; mount the same file system at the same path');
    }
  }

  private onFailed(id: string, reason: string): void {
    const entry = this.pending.get(id);
    if (!entry) return;
    this.failures.push({ batch: entry.batch, reason });
    this.settle(id);
  }

  private settle(id: string): void {
    this.pending.delete(id);
    if (this.pending.size > 0 && this.failures.length < MOST_FAILURES) return;
    if (this.failures.length === 0) return this.end();
    const [first, ...others] = this.failures.toSorted((a, b) => a.batch.rows[0] - b.batch.rows[0]);
    const rest = others.length > 0 ? `; so did ${others.map(({ batch }) => nameRows(batch.rows)).join(', ')}` : '';
    this.end(
      badFile(
        `${nameRows(first.batch.rows)} kept failing: ${first.reason}${rest}; once that is mended, run the command again to resume`,
      ),
    );
  }
}
