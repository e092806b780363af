import type { Precision } from '../arrays/ndarray.js';
import { jobLayouts, type Jobs } from '../generated/jobs.js';
import { heapBuffer } from '../memory/heap.js';
import { OffgridError } from '../offgrid-error.js';
import { runtime } from '../runtime.js';
import { activePool } from '../threads/use-threads.js';
import { writeJob, type Field, type JobLayout } from './job-layout.js';

/** Work that only this thread can do, such as a copy from the caller's array. It must not run a kernel. */
export type Meanwhile = () => void;

/**
 * Each C kernel as a function. A call runs tasks 0 to `tasks` − 1 on every thread, and returns when all are done.
 * `meanwhile` is called once, while the other threads start on the tasks.
 */
export type Kernels = {
  readonly [Name in keyof Jobs]: (job: Jobs[Name], tasks: number, meanwhile?: Meanwhile) => void;
};

let jobView: DataView | undefined;
let timings: Record<string, number> | undefined;

/** The kernels of each precision. One that is compiled only once is in both. */
export const kernels: Readonly<Record<Precision, Kernels>> = { single: bind(32), double: bind(64) };

/** The milliseconds that `action` spends in each kernel. */
export function timeKernels(action: () => void): Record<string, number> {
  const measured = (timings = {});
  try {
    action();
  } finally {
    timings = undefined;
  }
  return measured;
}

function bind(bits: 32 | 64): Kernels {
  const entries = Object.entries<JobLayout>(jobLayouts).map(([name, layout]) => {
    const symbol = layout.twoPrecisions ? `${layout.symbol}_f${bits}` : layout.symbol;
    let fields: Field[] | undefined;
    const call = (job: unknown, tasks: number, meanwhile?: Meanwhile): void => {
      fields ??= JSON.parse(layout.fields) as Field[];
      writeJob((jobView ??= new DataView(heapBuffer())), runtime().jobAddress, fields, job, bits / 8);
      if (!timings) return runTasks(symbol, tasks, meanwhile);
      const start = performance.now();
      runTasks(symbol, tasks, meanwhile);
      timings[name] = (timings[name] ?? 0) + performance.now() - start;
    };
    return [name, call];
  });
  return Object.fromEntries(entries);
}

function runTasks(symbol: string, tasks: number, meanwhile?: Meanwhile): void {
  const { exports, jobAddress, resetStack } = runtime();
  const pool = activePool();
  try {
    if (pool && tasks > 1) return pool.run(symbol, tasks, meanwhile);
    meanwhile?.();
    const kernel = exports[symbol];
    for (let task = 0; task < tasks; task++) kernel(jobAddress, task, 0);
  } catch (cause) {
    if (!(cause instanceof WebAssembly.RuntimeError)) throw cause;
    resetStack();
    throw new OffgridError('aborted', `the kernel ${symbol} stopped (${cause.message}); this is a bug in offgrid`, {
      cause,
    });
  }
}
