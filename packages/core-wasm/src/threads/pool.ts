import { heapBuffer } from '../memory/heap.js';
import { Scope } from '../memory/scope.js';
import { PAGE, runtime } from '../runtime.js';
import { slots } from './serve.js';
import { startWorker, type StartedWorker } from './start-worker.js';

const STACK_BYTES = 2 ** 20;
/** Polls before a thread sleeps. Kernels come in quick succession, and waking costs tens of microseconds. */
const SPINS = 20_000;
const START_TIMEOUT_MS = 20_000;

/** Workers that share the module's memory, and the one parallel loop that runs on them and on the calling thread. */
export class Pool {
  readonly threads: number;
  readonly #control = new Int32Array(new SharedArrayBuffer(256));
  readonly #symbols = Object.keys(runtime().exports);
  readonly #stacks = new Scope();
  readonly #workers: StartedWorker[] = [];
  /** A page's main thread may not. */
  readonly #maySleep = !('document' in globalThis);

  constructor(threads: number) {
    this.threads = threads;
  }

  /** Rejects if any worker fails to start; the pool must then be stopped. */
  async start(): Promise<void> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const timeout = new Promise<never>((_, reject) => (timer = setTimeout(reject, START_TIMEOUT_MS)));
    try {
      const started = Array.from({ length: this.threads - 1 }, (_, index) => this.#startWorker(index + 1));
      await Promise.race([Promise.all(started), timeout]);
    } finally {
      clearTimeout(timer);
    }
  }

  stop(): void {
    Atomics.store(this.#control, slots.unclaimed, -1);
    Atomics.notify(this.#control, slots.unclaimed);
    for (const worker of this.#workers) worker.stop();
    this.#stacks.dispose();
  }

  /** Runs every task of the job that has been written, and throws only once no thread is still working on it. */
  run(symbol: string, tasks: number, meanwhile?: () => void): void {
    const control = this.#control;
    control[slots.kernel] = this.#symbols.indexOf(symbol);
    control[slots.tasks] = tasks;
    control[slots.pages] = heapBuffer().byteLength / PAGE;
    control[slots.failed] = control[slots.finished] = 0;
    Atomics.store(control, slots.unclaimed, tasks);
    Atomics.notify(control, slots.unclaimed);

    try {
      meanwhile?.();
      this.#work(symbol, tasks);
    } finally {
      Atomics.add(control, slots.finished, Atomics.exchange(control, slots.unclaimed, 0));
      this.#waitFor(tasks);
    }
    if (Atomics.load(control, slots.failed)) throw new WebAssembly.RuntimeError('it trapped on a worker');
  }

  async #startWorker(thread: number): Promise<void> {
    const { module, memory, jobAddress } = runtime();
    const stackTop = this.#stacks.allocate(Uint8Array, STACK_BYTES).byteOffset + STACK_BYTES;
    const shared = { module, memory, jobAddress, control: this.#control, slots, symbols: this.#symbols, spins: SPINS };
    const worker = await startWorker({ ...shared, stackTop, thread });
    this.#workers.push(worker);
    await worker.ready;
  }

  #work(symbol: string, tasks: number): void {
    const control = this.#control;
    const { exports, jobAddress } = runtime();
    const kernel = exports[symbol];
    for (let left: number; (left = Atomics.load(control, slots.unclaimed)) > 0;) {
      if (Atomics.compareExchange(control, slots.unclaimed, left, left - 1) !== left) continue;
      try {
        kernel(jobAddress, tasks - left, 0);
      } finally {
        Atomics.add(control, slots.finished, 1);
      }
    }
  }

  #waitFor(tasks: number): void {
    for (let polls = 0, finished: number; (finished = Atomics.load(this.#control, slots.finished)) !== tasks; polls++) {
      if (polls > SPINS && this.#maySleep) Atomics.wait(this.#control, slots.finished, finished);
    }
  }
}
