import { OffgridError, memoryInUse, useThreads } from '@offgrid/core-wasm';
import { expect, it, vi } from 'vitest';
import type * as Heap from '../../core-wasm/src/memory/heap.js';
import { seededRandom } from '../../core-wasm/test/support.js';
import { Draw, type Mishap } from '../calls/draw.js';
import { calls } from '../calls/index.js';

const heap = vi.hoisted(() => ({ allocations: 0, failsAt: -1 }));

// The memory can be made to run out at any one allocation.
vi.mock('../../core-wasm/src/memory/heap.js', async (importActual) => {
  const actual = await importActual<typeof Heap>();
  const allocateBlock = (bytes: number) => actual.allocateBlock(heap.allocations++ === heap.failsAt ? 2 ** 32 : bytes);
  return { ...actual, allocateBlock };
});

const CALLS = 10_000 * Number(process.env.STRESS ?? 1);
const SLOW_SHARE = 0.02;

/** How a call may fail after each mishap. */
const ENDINGS = {
  none: [] as string[],
  NaN: ['invalid-argument', 'not-converged'],
  memory: ['too-large'],
  abort: ['aborted'],
  throw: ['thrown'],
};

class CallbackError extends Error {}

it(`leaves memoryInUse() where it began through ${CALLS} calls that succeed, fail or are cancelled`, async () => {
  const random = seededRandom(1);
  const below = (count: number) => Math.floor(random() * count);
  const [slow, quick] = [true, false].map((kind) => calls.filter(({ isSlow }) => isSlow === kind));
  /** How far each call went when it last succeeded, so that a mishap can come at any stage of it. */
  const extents = new Map<string, { allocations: number; reports: number }>();
  const outcomes: Record<string, number> = {};
  const start = memoryInUse();

  for (let seed = 0; seed < CALLS; seed++) {
    if (seed === CALLS - 500) await useThreads(2);
    const pool = random() < SLOW_SHARE ? slow : quick;
    const { name, call } = pool[below(pool.length)];
    const extent = extents.get(name);
    const plan = extent ? (['none', 'NaN', 'memory', 'memory', 'abort', 'throw'] as const)[below(6)] : 'none';

    const controller = new AbortController();
    const stopsAt = below(extent?.reports ?? 0);
    let reports = 0;
    const onProgress = () => {
      if (reports++ !== stopsAt) return;
      if (plan === 'abort') controller.abort();
      if (plan === 'throw') throw new CallbackError();
    };
    const mishap: Mishap = {
      spoilt: plan === 'NaN' ? below(3) : -1,
      progress: { onProgress, signal: controller.signal },
    };
    Object.assign(heap, { allocations: 0, failsAt: plan === 'memory' ? below(extent?.allocations ?? 0) : -1 });

    const before = memoryInUse();
    let outcome = 'done';
    try {
      call(new Draw(seed, mishap));
      extents.set(name, { allocations: heap.allocations, reports });
    } catch (error) {
      outcome = error instanceof OffgridError ? error.code : error instanceof CallbackError ? 'thrown' : 'unexpected';
      if (!ENDINGS[plan].includes(outcome)) throw new Error(`${name}, seed ${seed}, mishap ${plan}`, { cause: error });
    }
    heap.failsAt = -1;
    outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
    expect(memoryInUse(), `${name}, seed ${seed}, ${outcome}`).toBe(before);
  }

  await useThreads(1);
  expect(memoryInUse()).toBe(start);
  expect(calls.map(({ name }) => name).filter((name) => !extents.has(name))).toEqual([]);
  for (const outcome of ['done', 'invalid-argument', 'too-large', 'aborted', 'thrown']) {
    expect(outcomes[outcome], outcome).toBeGreaterThan(CALLS / 20);
  }
  if (process.env.STRESS) console.log(outcomes);
}, 900_000);
