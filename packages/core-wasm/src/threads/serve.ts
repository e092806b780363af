/** The places in a pool's control array. Those that are written all the time have a cache line each. */
export const slots = { unclaimed: 0, finished: 16, kernel: 32, tasks: 33, pages: 34, failed: 35 } as const;

/** What a worker is sent. */
export interface Assignment {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  control: Int32Array;
  slots: typeof slots;
  symbols: string[];
  jobAddress: number;
  stackTop: number;
  thread: number;
  spins: number;
}

/**
 * A worker's whole life: claim a task, run it, and sleep when there is none. A negative count of tasks ends it.
 *
 * It travels to the worker as text, so it may use nothing from outside its body and may hold no inner function.
 */
export function serve(assignment: Assignment, port: { postMessage(message: string): void }): void {
  const { module, memory, control, slots, symbols, jobAddress, stackTop, thread, spins } = assignment;
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  const stackPointer = exports.__stack_pointer as WebAssembly.Global;
  stackPointer.value = stackTop;
  port.postMessage('ready');

  let pages = 0;
  let idle = 0;
  for (let left = 0; left >= 0; left = Atomics.load(control, slots.unclaimed)) {
    if (left === 0) {
      if (++idle > spins) Atomics.wait(control, slots.unclaimed, 0);
    } else if (Atomics.compareExchange(control, slots.unclaimed, left, left - 1) === left) {
      // The job cannot end while this task is open, so what is read from here on belongs to it.
      idle = 0;
      try {
        // An instance may not have heard yet that another thread grew the memory.
        if (pages !== control[slots.pages]) pages = memory.grow(0);
        const kernel = exports[symbols[control[slots.kernel]]] as (...args: number[]) => void;
        if (!Atomics.load(control, slots.failed)) kernel(jobAddress, control[slots.tasks] - left, thread);
      } catch {
        Atomics.store(control, slots.failed, 1);
        stackPointer.value = stackTop;
      }
      const tasks = control[slots.tasks];
      if (Atomics.add(control, slots.finished, 1) + 1 === tasks) Atomics.notify(control, slots.finished);
    }
  }
}
