import { Queue, QueueEvents } from 'bullmq';
import { briefly, connect } from './connect.js';
import { RedisAddress } from './redis-address.js';
import { queueName } from './slab-job.js';
import { Submission, type QueuedRun } from './submission.js';

export interface Submitter extends Disposable {
  /** Resolves once every batch is on disk. */
  run(run: QueuedRun): Promise<void>;
}

export async function connectSubmitter(url: string): Promise<Submitter> {
  const address = new RedisAddress(url);
  const client = await connect(address);
  return {
    async run(run) {
      if (run.batches.length === 0) return;
      const queue = new Queue(queueName(), { connection: client });
      const events = new QueueEvents(queueName(), { connection: client });
      // A lost connection is reported once, by the submission, and a failed command by its caller.
      queue.on('error', () => undefined);
      events.on('error', () => undefined);
      try {
        await new Submission({ address, client, queue, events }, run).follow();
      } finally {
        await briefly(Promise.all([events.close(), queue.close()]));
      }
    },
    [Symbol.dispose]: () => client.disconnect(),
  };
}
