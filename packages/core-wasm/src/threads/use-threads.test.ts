import { afterEach, describe, expect, it, vi } from 'vitest';
import { expectFailure, randomArray, relativeError } from '../../test/support.js';
import { fft, memoryInUse, useThreads } from '../index.js';
import { kernels } from '../kernels/kernels.js';
import { Scope } from '../memory/scope.js';

afterEach(async () => {
  vi.restoreAllMocks();
  await useThreads(1);
  expect(memoryInUse()).toBe(0);
});

const a = randomArray([512, 384]);
const expected = fft(a);
const expectWorking = () => expect(relativeError(fft(a).data, expected.data)).toBe(0);

describe('useThreads', () => {
  it('applies changes in the order they were asked for', async () => {
    expect(await Promise.all([useThreads(3), useThreads(1), useThreads(2), useThreads(2)])).toEqual([3, 1, 2, 2]);
    expectWorking();
  });

  it('has the workers do the tasks while the caller is busy', async () => {
    await useThreads(2);
    using scope = new Scope();
    const data = scope.allocate(Int32Array, 100).fill(1);
    let last = 1;
    kernels.double.clearBytes({ data, bytes: 400, chunk: 40 }, 10, () => {
      for (const deadline = Date.now() + 30_000; last !== 0 && Date.now() < deadline;) last = Atomics.load(data, 99);
    });
    expect(last).toBe(0);
  });

  it('lets the workers reach memory that grew after they started', async () => {
    await useThreads(3);
    using scope = new Scope();
    for (let round = 0; round < 30; round++) {
      const data = scope.allocate(Uint8Array, 2 ** 21).fill(1);
      kernels.double.clearBytes({ data, bytes: data.length, chunk: 2 ** 12 }, 2 ** 9);
      expect(data.includes(1)).toBe(false);
    }
  });

  it.each([1, 2])('turns a trap into an error on %i threads, and goes on working', async (threads) => {
    await useThreads(threads);
    using scope = new Scope();
    // The second task starts far beyond the memory's end. The pause leaves it to the worker, if there is one.
    const job = { data: scope.allocate(Uint8Array, 0), bytes: 0xf000_0010, chunk: 0xf000_0000 };
    const pause = () => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
    expectFailure(
      () => kernels.double.clearBytes(job, 2, pause),
      'aborted',
      threads > 1 ? /clear_bytes stopped/ : /out of bounds/,
    );
    expectWorking();
  });

  const threads = process.getBuiltinModule('worker_threads');
  const failures = {
    'cannot be created': function () {
      throw new Error('no more threads');
    },
    'throws as it starts': class extends threads.Worker {
      constructor() {
        super('throw new Error("broken")', { eval: true });
      }
    },
    'exits as it starts': class extends threads.Worker {
      constructor() {
        super('', { eval: true });
      }
    },
  };
  it.each(Object.keys(failures))('leaves one working thread when a worker %s', async (failure) => {
    vi.spyOn(process, 'getBuiltinModule').mockReturnValue({ Worker: failures[failure] });
    expect(await useThreads(3)).toBe(1);
    expect(memoryInUse()).toBe(0);
    expectWorking();
  });

  it('rejects a count that is not a positive whole number', async () => {
    for (const count of [0, 1.5, NaN, '2'])
      await expect(useThreads(count)).rejects.toMatchObject({ code: 'invalid-argument' });
  });
});
