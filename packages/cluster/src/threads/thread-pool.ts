import { Worker } from 'node:worker_threads';
import { OffgridError } from '@offgrid/core-wasm';
import { buffersOf } from '../buffers.js';
import type { Receiver } from '../slabs/recipe.js';
import type { Reply, Request } from './messages.js';

/** Threads that serve one request at a time. They start when they are first needed, and one that dies is replaced. */
export class ThreadPool {
  private readonly threads = new Set<Worker>();
  private readonly idle: Worker[] = [];
  private readonly waiting: (() => void)[] = [];
  private busy = 0;
  private isStopped = false;

  constructor(readonly size: number) {}

  async call<Result>(request: Request, receiver?: Receiver): Promise<Result> {
    if (this.busy < this.size) this.busy++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      if (this.isStopped) throw new OffgridError('aborted', 'the threads were stopped');
      return (await this.ask(this.idle.pop() ?? this.start(), request, receiver)) as Result;
    } finally {
      // The place passes straight to the next caller, so that none can jump the line.
      const next = this.waiting.shift();
      if (next) next();
      else this.busy--;
    }
  }

  /** Ends the threads, even in the middle of a request, which then fails. */
  async stop(): Promise<void> {
    this.isStopped = true;
    await Promise.all([...this.threads].map((thread) => thread.terminate()));
  }

  private start(): Worker {
    // A thread needs none of the flags, loaders and preloads that this process was started with.
    const thread = new Worker(new URL('./slab-thread.js', import.meta.url), { execArgv: [] });
    this.threads.add(thread);
    // A request in hand hears of the error too. An idle thread is only dropped.
    thread.on('error', () => undefined);
    thread.once('exit', () => {
      this.threads.delete(thread);
      if (this.idle.includes(thread)) this.idle.splice(this.idle.indexOf(thread), 1);
    });
    return thread;
  }

  private ask(thread: Worker, request: Request, receiver: Receiver | undefined): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const onExit = (): void => reject(new OffgridError('aborted', 'a thread was stopped'));
      const onReply = (reply: Reply): void => {
        try {
          if (reply.kind === 'progress') return receiver?.progress(reply.slices);
          if (reply.kind === 'slice') return void receiver?.slice(reply.row, reply.body);
        } catch (error) {
          // The thread is not free until it says so, and its place is, so it has to go.
          void thread.off('message', onReply).terminate();
          return reject(error);
        }
        thread.off('message', onReply).off('error', reject).off('exit', onExit);
        this.idle.push(thread);
        if (reply.kind === 'done') resolve(reply.result);
        else reject(reply.code ? new OffgridError(reply.code, reply.message) : new Error(reply.message));
      };
      thread.on('message', onReply).on('error', reject).on('exit', onExit);
      thread.postMessage(request, buffersOf(request.batch.slab));
    });
  }
}
