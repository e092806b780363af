import { readInteger } from '../checks/options.js';
import { Pool } from './pool.js';

/** Beyond this the threads only get in each other's way. */
const MOST_THREADS = 64;

let pool: Pool | undefined;
let latestChange = Promise.resolve(1);

/**
 * Sets how many threads every later call uses, the calling one included, and resolves to the count in force.
 *
 * That is at most 64. It is 1 where workers cannot start, as in a page without cross-origin isolation. Results are the
 * same, bit for bit, with any count. Idle workers do not keep the process alive, and a count of 1 stops them.
 *
 * @example
 * await useThreads(navigator.hardwareConcurrency);
 */
export async function useThreads(count: number): Promise<number> {
  const wanted = Math.min(readInteger(count, 'the thread count'), MOST_THREADS);
  return (latestChange = latestChange.then(() => change(wanted)));
}

/** The count in force, for sizing scratch space. It cannot change during a synchronous call. */
export function threadCount(): number {
  return pool?.threads ?? 1;
}

export function activePool(): Pool | undefined {
  return pool;
}

async function change(wanted: number): Promise<number> {
  if (wanted === threadCount()) return wanted;
  pool?.stop();
  pool = undefined;
  if (wanted > 1 && typeof SharedArrayBuffer === 'function') {
    const starting = new Pool(wanted);
    await starting.start().then(
      () => (pool = starting),
      () => starting.stop(),
    );
  }
  return threadCount();
}
